// Generic code, and every function of packages slices, maps and cmp.
package main

import (
	"cmp"
	"fmt"
	"iter"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
)

type Set[T comparable] map[T]struct{}

func (s Set[T]) Add(values ...T) {
	for _, v := range values {
		s[v] = struct{}{}
	}
}

type Tree[T cmp.Ordered] struct {
	left, right *Tree[T]
	value       T
}

func (t *Tree[T]) Insert(v T) *Tree[T] {
	switch {
	case t == nil:
		return &Tree[T]{value: v}
	case v < t.value:
		t.left = t.left.Insert(v)
	default:
		t.right = t.right.Insert(v)
	}
	return t
}

func (t *Tree[T]) All() iter.Seq[T] {
	return func(yield func(T) bool) {
		if t == nil {
			return
		}
		for v := range t.left.All() {
			if !yield(v) {
				return
			}
		}
		if yield(t.value) {
			t.right.All()(yield)
		}
	}
}

type Source[T any] interface{ All() iter.Seq[T] }

type Settable[T any] interface {
	*T
	Set(string)
}

type Name struct{ text string }

func (n *Name) Set(s string) { n.text = s }

func Parse[T any, P Settable[T]](s string) (v T) {
	P(&v).Set(s)
	return v
}

func Describe[T any](v T) string {
	type local struct{ v T }
	switch any(v).(type) {
	case int:
		return "int"
	case []T:
		return "never"
	}
	return fmt.Sprintf("%T %v", v, local{v})
}

func Half[T ~int | ~float32](v T) T { return v/2 + T(1) }

func Size[T string | []byte](text T) int { return len(append([]byte(nil), text[1:]...)) }

type Vector[T any] = []T

type item struct{ key, order int }

func slicesAndMaps() {
	xs := []float64{3, math.NaN(), -1, 3, 0}
	fmt.Println(slices.Min(xs), slices.Max(xs[2:]), slices.Index(xs, 3), slices.Contains(xs, 9), slices.IsSorted(xs))
	slices.Sort(xs)
	fmt.Println(xs, slices.IsSorted(xs), slices.Compact(slices.Clone(xs)), slices.Equal(xs, xs), slices.Compare(xs[1:], xs[2:]))
	fmt.Println(slices.BinarySearch(xs, 3))

	random := rand.New(rand.NewPCG(1, 2))
	items := make([]item, 60)
	for i := range items {
		items[i] = item{random.IntN(5), i}
	}
	byKey := func(a, b item) int { return cmp.Compare(a.key, b.key) }
	fmt.Println(slices.MinFunc(items, byKey), slices.MaxFunc(items, byKey), slices.SortedStableFunc(slices.Values(items), byKey))
	fmt.Println(slices.SortedFunc(slices.Values(items), byKey))
	slices.SortFunc(items, byKey)
	fmt.Println(slices.BinarySearchFunc(items, 2, func(a item, key int) int { return a.key - key }))
	fmt.Println(slices.IsSortedFunc(items, byKey), slices.CompactFunc(items, func(a, b item) bool { return a.key == b.key }), items[5])

	s := []int{0, 1, 2, 3, 4, 5}
	fmt.Println(slices.Delete(s, 1, 3), s)
	fmt.Println(slices.Insert(s[:4], 1, s[2:4]...), s, slices.Insert(s, 6, 9))
	fmt.Println(slices.Replace(s, 0, 3, 7), s, slices.DeleteFunc(slices.Clone(s), func(v int) bool { return v == 0 }))
	slices.Reverse(s)
	fmt.Println(s, slices.Repeat(s[4:], 3), slices.Concat(s[:1], nil, s[5:]), cap(slices.Clip(s[:2])), cap(slices.Grow(s, 9)) >= 15)
	fmt.Println(slices.Collect(slices.Chunk(s, 4)), slices.AppendSeq(s[:0:0], slices.Values(s[3:])), slices.Clone([]int(nil)) == nil)
	fmt.Println(maps.Collect(slices.All(s[4:])), maps.Collect(slices.Backward(s[4:])), slices.IndexFunc(s, func(v int) bool { return v > 3 }))
	fmt.Println(slices.ContainsFunc(s, func(v int) bool { return v < 0 }), slices.EqualFunc([]string{"a"}, []string{"A"}, strings.EqualFold),
		slices.CompareFunc([]string{"a"}, []string{"a", "b"}, strings.Compare), slices.Sorted(strings.SplitSeq("b a", " ")))

	m := map[string]int{"a": 1, "b": 2}
	clone := maps.Clone(m)
	maps.Insert(clone, maps.All(map[string]int{"c": 3}))
	maps.Copy(clone, map[string]int{"a": 0})
	maps.DeleteFunc(clone, func(_ string, v int) bool { return v == 2 })
	fmt.Println(clone, slices.Sorted(maps.Keys(m)), slices.Sorted(maps.Values(m)), maps.Equal(m, clone), maps.Equal(m, m),
		maps.EqualFunc(m, m, func(a, b int) bool { return a < b }), cmp.Or("", "x"), cmp.Less(math.NaN(), 0), rand.N(1))
}

func main() {
	set := Set[item]{}
	set.Add(item{1, 2}, item{1, 2})
	var tree *Tree[string]
	for _, word := range strings.Fields("c a d b") {
		tree = tree.Insert(word)
	}
	var source Source[string] = tree
	_, ofInts := source.(Source[int])
	half, add := Half[float32], Set[item].Add
	add(set, item{})
	fmt.Println(len(set), slices.Collect(source.All()), ofInts, Parse[Name]("n"), Describe(1), Describe(Name{}), Half(5), half(5))
	fmt.Printf("%T %T %d %d\n", set, Vector[Name]{}, Size("abc"), Size([]byte{1}))
	slicesAndMaps()
}
