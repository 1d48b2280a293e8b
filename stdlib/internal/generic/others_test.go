package generic

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"iter"
	"maps"
	"reflect"
	"slices"
	"strconv"
	"testing"

	ourcmp "hindcast/stdlib/internal/generic/cmp"
	ourerrors "hindcast/stdlib/internal/generic/errors"
	ouriter "hindcast/stdlib/internal/generic/iter"
	ourmaps "hindcast/stdlib/internal/generic/maps"
	ourrand "hindcast/stdlib/internal/generic/rand"
	ourreflect "hindcast/stdlib/internal/generic/reflect"
	oursync "hindcast/stdlib/internal/generic/sync"
)

type lookup = map[int]float64

func TestMapsAndCmpMatchTheStandardOnes(t *testing.T) {
	comparePairs(t, map[string][2]any{
		"Compare":    {cmp.Compare[float64], ourcmp.Compare[float64]},
		"Less":       {cmp.Less[float64], ourcmp.Less[float64]},
		"Or":         {cmp.Or[float64], ourcmp.Or[float64]},
		"Clone":      {maps.Clone[lookup], ourmaps.Clone[lookup]},
		"Collect":    {maps.Collect[int, float64], ourmaps.Collect[int, float64]},
		"Copy":       {maps.Copy[lookup, lookup], ourmaps.Copy[lookup, lookup]},
		"DeleteFunc": {maps.DeleteFunc[lookup], ourmaps.DeleteFunc[lookup]},
		"Equal":      {maps.Equal[lookup, lookup], ourmaps.Equal[lookup, lookup]},
		"EqualFunc":  {maps.EqualFunc[lookup, lookup], ourmaps.EqualFunc[lookup, lookup]},
		"Insert":     {maps.Insert[lookup], ourmaps.Insert[lookup]},
	})
	m := lookup{1: 4, 2: 5}
	got := fmt.Sprint(slices.Sorted(ourmaps.Keys(m)), slices.Sorted(ourmaps.Values(m)), maps.Collect(ourmaps.All(m)))
	if want := "[1 2] [4 5] map[1:4 2:5]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

// pullTrace logs both sides of a pulled sequence, under a script of n(ext) and s(top).
func pullTrace(pull func(iter.Seq[int]) (func() (int, bool), func()), script string, fails bool) (log []any) {
	next, stop := pull(func(yield func(int) bool) {
		log = append(log, "start")
		for i := 1; i <= 2; i++ {
			wanted := yield(i)
			log = append(log, wanted)
		}
		if fails {
			panic("failed")
		}
	})
	for _, action := range script {
		func() {
			defer func() { log = append(log, recover()) }()
			if action == 's' {
				stop()
				return
			}
			value, ok := next()
			log = append(log, value, ok)
		}()
	}
	return log
}

func TestPullMatchesTheStandardOne(t *testing.T) {
	for _, script := range []string{"nnnns", "sn", "nsns", "nnss"} {
		for _, fails := range []bool{false, true} {
			got, want := pullTrace(ouriter.Pull[int], script, fails), pullTrace(iter.Pull[int], script, fails)
			if !slices.Equal(got, want) {
				t.Errorf("%s: got %v, want %v", script, got, want)
			}
		}
	}
	next, stop := ouriter.Pull2(slices.All([]int{7, 8}))
	first := fmt.Sprint(next())
	stop()
	if second := fmt.Sprint(next()); first != "0 7 true" || second != "0 0 false" {
		t.Errorf("Pull2 gave %s, then %s", first, second)
	}
}

func TestSmallFunctions(t *testing.T) {
	_, cause := strconv.Atoi("x")
	wrapped := errors.Join(io.EOF, fmt.Errorf("reading: %w", cause))
	calls := 0
	once := oursync.OnceValue(func() int { calls++; return calls })
	twice := oursync.OnceValues(func() (int, int) { return once(), once() })
	drawn := map[uint8]bool{}
	for range 200 {
		drawn[ourrand.N(uint8(3))] = true
	}
	for _, c := range [][2]string{
		{fmt.Sprint(ourerrors.AsType[*strconv.NumError](wrapped)), fmt.Sprint(cause, true)},
		{fmt.Sprint(ourerrors.AsType[*fs.PathError](wrapped)), "<nil> false"},
		{fmt.Sprint(twice()), "1 1"},
		{fmt.Sprint(drawn), "map[0:true 1:true 2:true]"},
		{ourreflect.TypeFor[error]().String(), "error"},
		{fmt.Sprint(ourreflect.TypeAssert[int](reflect.ValueOf(3))), "3 true"},
		{fmt.Sprint(ourreflect.TypeAssert[int](reflect.ValueOf(3.0))), "0 false"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %s, want %s", c[0], c[1])
		}
	}
}
