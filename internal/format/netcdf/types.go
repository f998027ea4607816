// Package netcdf reads the classic NetCDF formats (CDF-1, 2 and 5) and writes
// 64-bit-offset files, in Go. It reads NetCDF-4 through Unidata's libnetcdf,
// which it loads only when it meets such a file.
//
// Numbers pass as float64, with NaN for a missing value, in the file's order:
// the last dimension varies fastest. Errors of reading are marked as bad input.
package netcdf

import (
	"encoding/binary"
	"math"
	"strconv"
	"strings"
)

// Type is the stored type of a variable or an attribute.
type Type int32

// The types, numbered as in the format. A Writer takes Byte to Float64.
const (
	Byte Type = iota + 1
	Char
	Short
	Int
	Float32
	Float64
	UByte
	UShort
	UInt
	Int64
	UInt64
	String // NetCDF-4 only
)

func (t Type) numeric() bool { return t >= Byte && t <= UInt64 && t != Char }

// size is the number of bytes a value takes, or 0 if that is not fixed.
func (t Type) size() int {
	switch t {
	case Byte, Char, UByte:
		return 1
	case Short, UShort:
		return 2
	case Int, UInt, Float32:
		return 4
	case Float64, Int64, UInt64:
		return 8
	}
	return 0
}

// defaultFill is what libnetcdf leaves in a value that nobody wrote.
func (t Type) defaultFill() float64 {
	switch t {
	case Byte:
		return -127
	case Short:
		return -32767
	case Int:
		return -2147483647
	case Float32, Float64:
		return 9.9692099683868690e+36
	case UByte:
		return 255
	case UShort:
		return 65535
	case UInt:
		return 4294967295
	case Int64:
		return -9223372036854775806
	case UInt64:
		return 18446744073709551614
	}
	return 0
}

var be = binary.BigEndian

// decode converts the first stored value of b.
func (t Type) decode(b []byte) float64 {
	switch t {
	case Byte:
		return float64(int8(b[0]))
	case Short:
		return float64(int16(be.Uint16(b)))
	case Int:
		return float64(int32(be.Uint32(b)))
	case Float32:
		return float64(math.Float32frombits(be.Uint32(b)))
	case Float64:
		return math.Float64frombits(be.Uint64(b))
	case UShort:
		return float64(be.Uint16(b))
	case UInt:
		return float64(be.Uint32(b))
	case Int64:
		return float64(int64(be.Uint64(b)))
	case UInt64:
		return float64(be.Uint64(b))
	}
	return float64(b[0])
}

// encode appends x to b, rounded to the type.
func (t Type) encode(b []byte, x float64) []byte {
	switch t {
	case Float32:
		return be.AppendUint32(b, math.Float32bits(float32(x)))
	case Float64:
		return be.AppendUint64(b, math.Float64bits(x))
	case Int:
		return be.AppendUint32(b, uint32(int32(math.Round(x))))
	case Short:
		return be.AppendUint16(b, uint16(int16(math.Round(x))))
	}
	return append(b, byte(int16(math.Round(x))))
}

// holds reports whether x, rounded, is a finite value of the type.
func (t Type) holds(x float64) bool {
	switch t {
	case Float32:
		return math.Abs(x) <= math.MaxFloat32
	case Float64:
		return math.Abs(x) <= math.MaxFloat64
	}
	limit := float64(uint64(1) << (8*t.size() - 1))
	x = math.Round(x)
	return x >= -limit && x < limit
}

// Dim is a dimension. The length of an unlimited one is the number of records.
type Dim struct {
	Name      string
	Len       int
	Unlimited bool
}

// Attr is an attribute: text if its type is Char, otherwise numbers.
type Attr struct {
	Name   string
	Type   Type
	Text   string
	Values []float64
}

// Text makes a text attribute.
func Text(name, text string) Attr { return Attr{Name: name, Type: Char, Text: text} }

// Number makes a numeric attribute that is stored as type t.
func Number(name string, t Type, values ...float64) Attr {
	return Attr{Name: name, Type: t, Values: values}
}

// Attrs are the attributes of a variable or of a file.
type Attrs []Attr

// Get returns the attribute of that name.
func (as Attrs) Get(name string) (Attr, bool) {
	for _, a := range as {
		if a.Name == name {
			return a, true
		}
	}
	return Attr{}, false
}

// Text returns a text attribute, or "" if there is none.
func (as Attrs) Text(name string) string {
	a, _ := as.Get(name)
	return a.Text
}

// Float returns the first value of an attribute that holds numbers.
func (as Attrs) Float(name string) (float64, bool) {
	a, _ := as.Get(name)
	if values := a.numbers(); len(values) > 0 {
		return values[0], true
	}
	return 0, false
}

// numbers also reads a number that was stored as text, as missing_value sometimes is.
func (a Attr) numbers() []float64 {
	if x, err := strconv.ParseFloat(strings.TrimSpace(a.Text), 64); err == nil {
		return []float64{x}
	}
	return a.Values
}
