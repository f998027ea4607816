package progress

import (
	"context"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func TestOnlyStagesThatLastAreShown(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var shown strings.Builder
		ctx, cancel := context.WithCancel(t.Context())
		ctx = Show(ctx, &shown)
		Stage(ctx, "reading")
		time.Sleep(time.Second)
		Stage(ctx, "fitting %d points", 9)
		time.Sleep(5 * time.Second)
		Quiet(ctx)
		time.Sleep(time.Hour)
		cancel()
		synctest.Wait()
		if want := "after 2s: fitting 9 points\nafter 5s: fitting 9 points\n"; shown.String() != want {
			t.Errorf("got %q, want %q", &shown, want)
		}
	})
}
