package flux

import (
	"os"
	"path/filepath"
	"testing"

	"tradewind/internal/reference"
)

func TestFluxesAgreeWithNOAAsCOARE(t *testing.T) {
	misfits, err := Score(reference.Path(t, "coare/coare35.csv"))
	if err != nil || len(misfits) != 3 {
		t.Fatal(misfits, err)
	}
	for _, m := range misfits {
		t.Logf("%+v", m)
		if m.Worst > 1 || m.Rows < 290 {
			t.Errorf("%+v", m)
		}
	}
}

func TestScoreNoticesAWrongFlux(t *testing.T) {
	path := filepath.Join(t.TempDir(), "wrong.csv")
	const text = "height,wind_speed,air_temperature,relative_humidity,pressure,sst,latitude,ref_stress,ref_sensible,ref_latent,ref_zeta\n" +
		"10,8,20,80,1010,22,0,1,-50,-50,0\n"
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	misfits, err := Score(path)
	if err != nil || len(misfits) != 3 {
		t.Fatal(misfits, err)
	}
	for _, m := range misfits {
		if m.Worst < 10 {
			t.Errorf("%+v", m)
		}
	}
}
