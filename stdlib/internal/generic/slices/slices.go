// Package slices stands in for the standard package's generic functions.
package slices

import (
	"cmp"
	"iter"
	"math"
	"sort"
)

func All[Slice ~[]E, E any](s Slice) iter.Seq2[int, E] {
	return func(yield func(int, E) bool) {
		for i := 0; i < len(s) && yield(i, s[i]); i++ {
		}
	}
}

func Backward[Slice ~[]E, E any](s Slice) iter.Seq2[int, E] {
	return func(yield func(int, E) bool) {
		for i := len(s) - 1; i >= 0 && yield(i, s[i]); i-- {
		}
	}
}

func Values[Slice ~[]E, E any](s Slice) iter.Seq[E] {
	return func(yield func(E) bool) {
		for i := 0; i < len(s) && yield(s[i]); i++ {
		}
	}
}

func Chunk[Slice ~[]E, E any](s Slice, n int) iter.Seq[Slice] {
	if n < 1 {
		panic("cannot be less than 1")
	}
	return func(yield func(Slice) bool) {
		for rest := s; len(rest) > 0; {
			size := min(n, len(rest))
			if !yield(rest[:size:size]) {
				break
			}
			rest = rest[size:]
		}
	}
}

func AppendSeq[Slice ~[]E, E any](s Slice, seq iter.Seq[E]) Slice {
	seq(func(element E) bool {
		s = append(s, element)
		return true
	})
	return s
}

func Collect[E any](seq iter.Seq[E]) []E {
	var none []E
	return AppendSeq(none, seq)
}

func Sorted[E cmp.Ordered](seq iter.Seq[E]) []E {
	collected := Collect(seq)
	Sort(collected)
	return collected
}

func SortedFunc[E any](seq iter.Seq[E], cmp func(E, E) int) []E {
	collected := Collect(seq)
	SortFunc(collected, cmp)
	return collected
}

func SortedStableFunc[E any](seq iter.Seq[E], cmp func(E, E) int) []E {
	collected := Collect(seq)
	SortStableFunc(collected, cmp)
	return collected
}

// Package sort uses the same algorithms as package slices, so ties end in the same order.
func Sort[S ~[]E, E cmp.Ordered](x S) {
	switch plain := any([]E(x)).(type) {
	case []float64:
		sort.Float64s(plain)
	case []int:
		sort.Ints(plain)
	case []string:
		sort.Strings(plain)
	default:
		sort.Slice([]E(x), func(i, j int) bool { return less(x[i], x[j]) })
	}
}

func SortFunc[S ~[]E, E any](x S, cmp func(a, b E) int) {
	sort.Slice([]E(x), func(i, j int) bool { return cmp(x[i], x[j]) < 0 })
}

func SortStableFunc[S ~[]E, E any](x S, cmp func(a, b E) int) {
	sort.SliceStable([]E(x), func(i, j int) bool { return cmp(x[i], x[j]) < 0 })
}

// less puts NaN first.
func less[E cmp.Ordered](a, b E) bool { return a < b || a != a && b == b }

func compare[E cmp.Ordered](a, b E) int {
	if less(a, b) {
		return -1
	}
	if less(b, a) {
		return +1
	}
	return 0
}

func IsSorted[S ~[]E, E cmp.Ordered](x S) bool { return IsSortedFunc(x, compare[E]) }

func IsSortedFunc[S ~[]E, E any](x S, cmp func(a, b E) int) bool {
	last := len(x) - 1
	for last > 0 && cmp(x[last], x[last-1]) >= 0 {
		last--
	}
	return last <= 0
}

func first[E any](x []E, function string) E {
	if len(x) == 0 {
		panic("slices." + function + ": empty list")
	}
	return x[0]
}

func Min[S ~[]E, E cmp.Ordered](x S) E {
	least := first([]E(x), "Min")
	for _, element := range x {
		if !(element > least) { // leaves ties and NaN to min
			least = min(least, element)
		}
	}
	return least
}

func Max[S ~[]E, E cmp.Ordered](x S) E {
	greatest := first([]E(x), "Max")
	for _, element := range x {
		if !(element < greatest) {
			greatest = max(greatest, element)
		}
	}
	return greatest
}

func MinFunc[S ~[]E, E any](x S, cmp func(a, b E) int) E {
	least := first([]E(x), "MinFunc")
	for _, element := range x[1:] {
		if cmp(element, least) < 0 {
			least = element
		}
	}
	return least
}

func MaxFunc[S ~[]E, E any](x S, cmp func(a, b E) int) E {
	greatest := first([]E(x), "MaxFunc")
	for _, element := range x[1:] {
		if cmp(element, greatest) > 0 {
			greatest = element
		}
	}
	return greatest
}

func BinarySearch[S ~[]E, E cmp.Ordered](x S, target E) (int, bool) {
	return BinarySearchFunc(x, target, compare[E])
}

func BinarySearchFunc[S ~[]E, E, T any](x S, target T, cmp func(E, T) int) (int, bool) {
	place := sort.Search(len(x), func(i int) bool { return cmp(x[i], target) >= 0 })
	return place, place < len(x) && cmp(x[place], target) == 0
}

func Equal[S ~[]E, E comparable](s1, s2 S) bool {
	return EqualFunc(s1, s2, func(a, b E) bool { return a == b })
}

func EqualFunc[S1 ~[]E1, S2 ~[]E2, E1, E2 any](s1 S1, s2 S2, eq func(E1, E2) bool) bool {
	equal := len(s1) == len(s2)
	for i := 0; equal && i < len(s1); i++ {
		equal = eq(s1[i], s2[i])
	}
	return equal
}

func Compare[S ~[]E, E cmp.Ordered](s1, s2 S) int { return CompareFunc(s1, s2, compare[E]) }

func CompareFunc[S1 ~[]E1, S2 ~[]E2, E1, E2 any](s1 S1, s2 S2, cmp func(E1, E2) int) int {
	for i := 0; i < len(s1) && i < len(s2); i++ {
		if order := cmp(s1[i], s2[i]); order != 0 {
			return order
		}
	}
	return compare(len(s1), len(s2))
}

func Index[S ~[]E, E comparable](s S, v E) int {
	for i, element := range s {
		if element == v {
			return i
		}
	}
	return -1
}

func IndexFunc[S ~[]E, E any](s S, f func(E) bool) int {
	for i, element := range s {
		if f(element) {
			return i
		}
	}
	return -1
}

func Contains[S ~[]E, E comparable](s S, v E) bool { return Index(s, v) != -1 }

func ContainsFunc[S ~[]E, E any](s S, f func(E) bool) bool { return IndexFunc(s, f) != -1 }

func Insert[S ~[]E, E any](s S, i int, v ...E) S { return Replace(s, i, i, v...) }

func Delete[S ~[]E, E any](s S, i, j int) S {
	removed := s[i:j:len(s)]
	copy(s[i:], s[j:])
	return shorten(s, len(s)-len(removed))
}

func Replace[S ~[]E, E any](s S, i, j int, v ...E) S {
	// The new tail is built aside, since v may be a part of s.
	tail := append(append([]E{}, v...), s[j:]...)
	result := append(s[:i], tail...)
	if len(s[i:j]) > len(v) {
		return shorten(s, len(result))
	}
	return result
}

// shorten zeroes what it cuts off, so that the collector can free what that pointed to.
func shorten[S ~[]E, E any](s S, length int) S {
	copy(s[length:], make([]E, len(s)-length))
	return s[:length]
}

func DeleteFunc[S ~[]E, E any](s S, del func(E) bool) S {
	kept := 0
	for _, element := range s {
		if !del(element) {
			s[kept] = element
			kept++
		}
	}
	return shorten(s, kept)
}

func Compact[S ~[]E, E comparable](s S) S {
	return CompactFunc(s, func(a, b E) bool { return a == b })
}

func CompactFunc[S ~[]E, E any](s S, eq func(E, E) bool) S {
	kept := 0
	var previous E
	for i, element := range s {
		if i == 0 || !eq(element, previous) {
			s[kept] = element
			kept++
		}
		previous = element
	}
	return shorten(s, kept)
}

func Clone[S ~[]E, E any](s S) S { return append(s[:0:0], s...) }

func Clip[S ~[]E, E any](s S) S { return s[:len(s):len(s)] }

func Grow[S ~[]E, E any](s S, n int) S {
	if n < 0 {
		panic("cannot be negative")
	}
	spare := cap(s) - len(s)
	if n <= spare {
		return s
	}
	return append(s[:cap(s)], make([]E, n-spare)...)[:len(s)]
}

func Reverse[S ~[]E, E any](s S) {
	last := len(s) - 1
	for i := 0; i < last-i; i++ {
		s[i], s[last-i] = s[last-i], s[i]
	}
}

func Concat[S ~[]E, E any](slices ...S) S {
	length := 0
	for _, part := range slices {
		length += len(part)
	}
	var joined S
	joined = Grow(joined, length)
	for _, part := range slices {
		joined = append(joined, part...)
	}
	return joined
}

func Repeat[S ~[]E, E any](x S, count int) S {
	if count < 0 {
		panic("cannot be negative")
	}
	if count > 0 && len(x) > math.MaxInt/count {
		panic("the result of (len(x) * count) overflows")
	}
	repeated := make(S, len(x)*count)
	for filled := copy(repeated, x); filled < len(repeated); filled *= 2 {
		copy(repeated[filled:], repeated[:filled])
	}
	return repeated
}
