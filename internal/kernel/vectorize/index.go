package main

import (
	"maps"
	"slices"
	"strconv"
	"strings"
)

// index is the value of an int expression: a polynomial in Go expressions that
// the wrapper can evaluate and in the two loop counters. It maps a product of
// sorted factors to its coefficient, which is never zero.
type index map[string]int

const (
	times       = "\x00" // separates factors
	laneCounter = "#i"   // counts the passes of the inner loop from 0
	rowCounter  = "#j"   // counts the passes of the outer loop from 0
)

func number(n int) index { return index{}.plusTerm("", n) }

func symbol(text string) index { return index{text: 1} }

func factors(product string) []string {
	if product == "" {
		return nil
	}
	return strings.Split(product, times)
}

// plusTerm changes x, unlike the other methods.
func (x index) plusTerm(product string, coefficient int) index {
	if x[product] += coefficient; x[product] == 0 {
		delete(x, product)
	}
	return x
}

func (x index) plus(y index) index {
	sum := index{}
	maps.Copy(sum, x)
	for product, c := range y {
		sum.plusTerm(product, c)
	}
	return sum
}

func (x index) minus(y index) index { return x.plus(y.mul(number(-1))) }

func (x index) mul(y index) index {
	result := index{}
	for p, a := range x {
		for q, b := range y {
			all := append(factors(p), factors(q)...)
			slices.Sort(all)
			result.plusTerm(strings.Join(all, times), a*b)
		}
	}
	return result
}

// split returns a and b such that x = a + b*counter, with no counter in a.
func (x index) split(counter string) (a, b index) {
	a, b = index{}, index{}
	for product, c := range x {
		f := factors(product)
		if at := slices.Index(f, counter); at >= 0 {
			b[strings.Join(slices.Delete(f, at, at+1), times)] = c
		} else {
			a[product] = c
		}
	}
	return a, b
}

func (x index) constant() (n int, ok bool) {
	return x[""], len(x) == 0 || len(x) == 1 && x[""] != 0
}

// isMultipleOf reports whether x is y times a constant other than zero.
func (x index) isMultipleOf(y index) bool {
	for product, c := range y {
		return len(x) > 0 && maps.Equal(x, y.mul(number(x[product]/c)))
	}
	return false
}

// invariant reports whether x is free of both loop counters.
func (x index) invariant() bool {
	_, i := x.split(laneCounter)
	_, j := x.split(rowCounter)
	return len(i)+len(j) == 0
}

// String returns x as a Go expression.
func (x index) String() string {
	var text strings.Builder
	for _, product := range slices.Backward(slices.Sorted(maps.Keys(x))) {
		c, f := x[product], factors(product)
		if c < 0 {
			text.WriteString("-")
		} else if text.Len() > 0 {
			text.WriteString("+")
		}
		if c = max(c, -c); c != 1 || len(f) == 0 {
			f = slices.Insert(f, 0, strconv.Itoa(c))
		}
		text.WriteString(strings.Join(f, "*"))
	}
	if text.Len() == 0 {
		return "0"
	}
	return text.String()
}
