package generic

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	ours "hindcast/stdlib/internal/generic/slices"
)

type floats = []float64

// Sort cannot hand a slice of this type to compiled code.
type speed float64

var slicePairs = map[string][2]any{
	"All":              {slices.All[floats], ours.All[floats]},
	"AppendSeq":        {slices.AppendSeq[floats], ours.AppendSeq[floats]},
	"Backward":         {slices.Backward[floats], ours.Backward[floats]},
	"BinarySearch":     {slices.BinarySearch[floats], ours.BinarySearch[floats]},
	"BinarySearchFunc": {slices.BinarySearchFunc[floats, float64, float64], ours.BinarySearchFunc[floats, float64, float64]},
	"Chunk":            {slices.Chunk[floats], ours.Chunk[floats]},
	"Clip":             {slices.Clip[floats], ours.Clip[floats]},
	"Clone":            {slices.Clone[floats], ours.Clone[floats]},
	"Collect":          {slices.Collect[float64], ours.Collect[float64]},
	"Compact":          {slices.Compact[floats], ours.Compact[floats]},
	"CompactFunc":      {slices.CompactFunc[floats], ours.CompactFunc[floats]},
	"Compare":          {slices.Compare[floats], ours.Compare[floats]},
	"CompareFunc":      {slices.CompareFunc[floats, floats], ours.CompareFunc[floats, floats]},
	"Concat":           {slices.Concat[floats], ours.Concat[floats]},
	"Contains":         {slices.Contains[floats], ours.Contains[floats]},
	"ContainsFunc":     {slices.ContainsFunc[floats], ours.ContainsFunc[floats]},
	"Delete":           {slices.Delete[floats], ours.Delete[floats]},
	"DeleteFunc":       {slices.DeleteFunc[floats], ours.DeleteFunc[floats]},
	"Equal":            {slices.Equal[floats], ours.Equal[floats]},
	"EqualFunc":        {slices.EqualFunc[floats, floats], ours.EqualFunc[floats, floats]},
	"Grow":             {slices.Grow[floats], ours.Grow[floats]},
	"Index":            {slices.Index[floats], ours.Index[floats]},
	"IndexFunc":        {slices.IndexFunc[floats], ours.IndexFunc[floats]},
	"Insert":           {slices.Insert[floats], ours.Insert[floats]},
	"IsSorted":         {slices.IsSorted[floats], ours.IsSorted[floats]},
	"IsSortedFunc":     {slices.IsSortedFunc[floats], ours.IsSortedFunc[floats]},
	"Max":              {slices.Max[floats], ours.Max[floats]},
	"MaxFunc":          {slices.MaxFunc[floats], ours.MaxFunc[floats]},
	"Min":              {slices.Min[floats], ours.Min[floats]},
	"MinFunc":          {slices.MinFunc[floats], ours.MinFunc[floats]},
	"Repeat":           {slices.Repeat[floats], ours.Repeat[floats]},
	"Replace":          {slices.Replace[floats], ours.Replace[floats]},
	"Reverse":          {slices.Reverse[floats], ours.Reverse[floats]},
	"Sort":             {slices.Sort[floats], ours.Sort[floats]},
	"Sort named":       {slices.Sort[[]speed], ours.Sort[[]speed]},
	"SortFunc":         {slices.SortFunc[floats], ours.SortFunc[floats]},
	"SortStableFunc":   {slices.SortStableFunc[floats], ours.SortStableFunc[floats]},
	"Sorted":           {slices.Sorted[float64], ours.Sorted[float64]},
	"SortedFunc":       {slices.SortedFunc[float64], ours.SortedFunc[float64]},
	"SortedStableFunc": {slices.SortedStableFunc[float64], ours.SortedStableFunc[float64]},
	"Values":           {slices.Values[floats], ours.Values[floats]},
}

func TestSlicesMatchTheStandardOnes(t *testing.T) { comparePairs(t, slicePairs) }

// comparePairs calls both functions of each pair with the same random arguments.
func comparePairs(t *testing.T, pairs map[string][2]any) {
	for name, pair := range pairs {
		for seed := range uint64(500) {
			if want, got := observe(pair[0], seed), observe(pair[1], seed); got != want {
				t.Errorf("%s, seed %d:\ngot  %s\nwant %s", name, seed, got, want)
				break
			}
		}
	}
}

// observe describes a call's results, and its arguments afterwards.
func observe(function any, seed uint64) (seen string) {
	defer func() {
		switch failure := recover().(type) {
		case string:
			seen = "panic: " + failure
		case error:
			seen = "run-time error"
		}
	}()
	f := reflect.ValueOf(function)
	source := &arguments{Rand: rand.New(rand.NewPCG(seed, 1))}
	var in []reflect.Value
	for parameter := range f.Type().Ins() {
		in = append(in, source.next(parameter))
	}
	call := f.Call
	if f.Type().IsVariadic() {
		call = f.CallSlice
	}
	for _, value := range append(call(in), in...) {
		seen += describe(value, int(seed%8))
	}
	return seen
}

func describe(value reflect.Value, stopAfter int) (text string) {
	switch {
	case value.Kind() == reflect.Slice:
		return fmt.Sprintf("%d of %#v;", value.Len(), value.Slice(0, value.Cap()))
	case value.Type().CanSeq() && value.Kind() == reflect.Func:
		for element := range value.Seq() {
			if text += describe(element, 0); len(text) > 10*stopAfter {
				break
			}
		}
	case value.Type().CanSeq2() && value.Kind() == reflect.Func:
		for key, element := range value.Seq2() {
			if text += describe(key, 0) + describe(element, 0); len(text) > 10*stopAfter {
				break
			}
		}
	case value.Kind() != reflect.Func:
		return fmt.Sprintf("%#v;", value)
	}
	return text
}

type arguments struct {
	*rand.Rand
	earlier reflect.Value
}

func (a *arguments) next(kind reflect.Type) reflect.Value {
	switch reflect.Zero(kind).Interface().(type) {
	case int:
		return reflect.ValueOf(a.IntN(8) - 1)
	case float64, speed:
		choices := floats{math.NaN(), 0, math.Copysign(0, -1), 1, 1.5, 2, 2.5, 3, -1}
		return reflect.ValueOf(choices[a.IntN(len(choices))]).Convert(kind)
	case func(float64) bool:
		return reflect.ValueOf(func(x float64) bool { return x > 1 })
	case func(float64, float64) bool:
		return reflect.ValueOf(func(x, y float64) bool { return x-y < 1 })
	case func(float64, float64) int:
		return reflect.ValueOf(func(x, y float64) int { return 2 * cmp.Compare(math.Floor(x), math.Floor(y)) })
	case iter.Seq[float64]:
		return reflect.ValueOf(slices.Values(a.next(reflect.TypeFor[floats]()).Interface().(floats)))
	case iter.Seq2[int, float64]:
		return reflect.ValueOf(slices.All(a.next(reflect.TypeFor[floats]()).Interface().(floats)))
	case func(int, float64) bool:
		return reflect.ValueOf(func(key int, x float64) bool { return float64(key) > x })
	}
	if a.IntN(10) == 0 {
		return reflect.Zero(kind)
	}
	if kind.Kind() == reflect.Map {
		m := reflect.MakeMap(kind)
		for range a.IntN(3) {
			m.SetMapIndex(reflect.ValueOf(a.IntN(2)), a.next(kind.Elem()))
		}
		return m
	}
	if a.earlier.IsValid() && a.earlier.Type() == kind && a.IntN(3) == 0 {
		return a.earlier.Slice(a.IntN(a.earlier.Len()+1), a.earlier.Len())
	}
	length := a.IntN([]int{3, 8, 80}[a.IntN(3)])
	s := reflect.MakeSlice(kind, length, length)
	for i := range length {
		s.Index(i).Set(a.next(kind.Elem()))
	}
	a.earlier = s.Slice(0, length-a.IntN(length/2+1))
	return a.earlier
}
