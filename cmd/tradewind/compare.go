package main

import (
	"fmt"
	"math"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"tradewind/cases"
	"tradewind/cmd/tradewind/internal/progress"
	"tradewind/internal/fault"
	"tradewind/sim/compare"
	"tradewind/sim/config"
)

func init() { register(compareCommand) }

func compareCommand() *cobra.Command {
	var against string
	cmd := &cobra.Command{
		Use:   "compare RUN",
		Short: "Hold the simple wind models, or another run, against a run",
		Long: "Drive each wind model with the forcing of the run in folder RUN, write RUN/compare.nc and print the scores.\n" +
			"With --against, print instead how RUN differs from another run, and add the differences to the file.",
		Example: "  tradewind compare runs/BASE\n  tradewind compare column/HALF --against runs/HALF",
		Args:    oneArgument,
		RunE:    func(cmd *cobra.Command, args []string) error { return runCompare(cmd, args[0], against) },
	}
	cmd.Flags().StringVar(&against, "against", "", "folder of the run, `OTHER`, that counts as the truth")
	cmd.Flags().Bool("json", false, "print JSON")
	return cmd
}

// caseOfRun loads the case that a run's folder holds.
func caseOfRun(dir string) (*config.Case, error) {
	path := filepath.Join(dir, "case.toml")
	if _, err := os.Stat(path); err != nil {
		return nil, fault.Inputf("%s is not the folder of a run, such as runs/BASE: it has no case.toml", dir)
	}
	return cases.Load(path)
}

type compareResult struct {
	Case   string          `json:"case"`
	File   string          `json:"file"`
	Ranges []compare.Range `json:"ranges"`
}

func runCompare(cmd *cobra.Command, dir, against string) error {
	c, err := caseOfRun(dir)
	if err != nil {
		return err
	}
	progress.Stage(cmd.Context(), "driving the wind models with %s", dir)
	result, err := compare.WindModels(dir, c)
	if err != nil {
		return err
	}
	if against != "" {
		other, err := caseOfRun(against)
		if err != nil {
			return err
		}
		if err := result.HoldAgainst(against, other); err != nil {
			return err
		}
	}
	path := filepath.Join(dir, "compare.nc")
	if err := result.Write(path); err != nil {
		return err
	}
	if end := result.Time[len(result.Time)-1]; end < c.Time.Duration.Seconds()-1 {
		printNotes(cmd, []string{fmt.Sprintf("%s has reached %.4g of its %.4g hours", dir, end/3600, c.Time.Duration.Hours())})
	}
	if against != "" {
		return printResult(cmd, result.Against, func(s sheet) { printContrast(s, dir, result.Against) })
	}
	return printResult(cmd, compareResult{c.Name, path, result.Ranges}, func(s sheet) {
		s.line("%s: skill, and RMS error in m/s, of the layer's mean wind and of the wind at 10 m.", c.Name)
		s.line("OWN has the run's depth, entrainment and drag; STANDARD has the papers' parameters.")
		for _, r := range result.Ranges {
			printScores(s, r)
		}
	})
}

func printScores(s sheet, r compare.Range) {
	s.line("\n%s: %s", r.Name, countRecords(r.Records))
	if r.Records == 0 {
		return
	}
	m := r.Implied
	s.line("h = %.0f m, w_e = %.1f mm/s (effective %.1f), C_D = %.2fe-3, storage %.0f%% of the large-scale force",
		orNull(m.Depth), orNull(m.Entrainment)*1e3, orNull(m.EffectiveEntrainment)*1e3, orNull(m.Drag)*1e3, orNull(m.StorageShare)*100)
	s.line("friction in 1e-5/s: ε_x = %.2f, ε_y = %.2f in the mean; α_u = %.2f, α_v = %.2f at 10 m",
		orNull(m.EpsilonX)*1e5, orNull(m.EpsilonY)*1e5, orNull(m.AlphaU)*1e5, orNull(m.AlphaV)*1e5)
	s.line("MODEL\tOWN: SKILL\tRMS\t10 m SKILL\tRMS\tSTANDARD: SKILL\tRMS\t10 m SKILL\tRMS")
	for i := 0; i < len(r.Scores); i += 2 {
		own, standard := r.Scores[i], r.Scores[i+1]
		partial := ""
		if own.Bulk != nil && own.Bulk.Samples < r.Records {
			partial = "  (" + countRecords(own.Bulk.Samples) + ")"
		}
		s.line("%s\t%s\t%s\t%s\t%s%s", own.Model, agreementText(own.Bulk), agreementText(own.Surface),
			agreementText(standard.Bulk), agreementText(standard.Surface), partial)
	}
}

func agreementText(a *compare.Agreement) string {
	if a == nil {
		a = &compare.Agreement{RMS: math.NaN()}
	}
	return fmt.Sprintf("%.3f\t%.2f", orNull(a.Skill), nullable(a.RMS))
}

func printContrast(s sheet, dir string, c *compare.Contrast) {
	s.line("%s against %s. Profiles count within the boundary layer.", dir, c.Other)
	for _, r := range c.Ranges {
		s.line("\n%s: %s", r.Name, countRecords(r.Records))
		if r.Records == 0 {
			continue
		}
		s.line("WIND\tSKILL\tRMS (m/s)\nlayer mean\t%s\n10 m\t%s\nprofile\t%s\n",
			agreementText(r.Wind.Bulk), agreementText(r.Wind.Surface), agreementText(r.Wind.Profile))
		s.line("VARIABLE\tRUN\tOTHER\tBIAS\tRMS\tUNITS")
		for _, d := range r.Differences {
			s.line("%s\t%.5g\t%.5g\t%.3g\t%.3g\t%s", d.Variable, d.Run, d.Other, d.Bias, d.RMS, d.Units)
		}
	}
}

func countRecords(n int) string {
	if n == 1 {
		return "1 record"
	}
	return fmt.Sprintf("%d records", n)
}
