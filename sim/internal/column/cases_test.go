package column_test

import (
	"tradewind/cases"
	"tradewind/sim/internal/column"
)

func init() { column.LoadCase = cases.Load }
