package main

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"tradewind/cmd/tradewind/internal/progress"
	"tradewind/cmd/tradewind/internal/wind/windfield"
	"tradewind/cmd/tradewind/internal/wind/windplot"
	"tradewind/internal/fault"
	"tradewind/internal/figure"
	"tradewind/internal/format/gridded"
	"tradewind/physics/wind/kprofile"
)

// griddedFlags choose observations on a grid.
type griddedFlags struct {
	surface, names []string
	season, output string
	region         gridded.Region
	plot           plotFlag
}

// griddedFlagNames are those that have no use without --surface.
var griddedFlagNames = []string{"var", "season", "region", "output"}

func (f *griddedFlags) add(cmd *cobra.Command, region gridded.Region, season, holding string) {
	f.region = region
	f.plot.add(cmd)
	cmd.Flags().StringArrayVar(&f.surface, "surface", nil, "NetCDF `FILE` with "+holding+"; may be repeated")
	cmd.Flags().StringArrayVar(&f.names, "var", nil, "name a variable, as `KEY=VARIABLE`; may be repeated")
	cmd.Flags().StringVar(&f.season, "season", season, "initials of months in a row, one month, or annual")
	cmd.Flags().StringVarP(&f.output, "output", "o", "", "write the results to a NetCDF `FILE`")
	cmd.Flags().Var(&numbersFlag{4, -360, 360, fmt.Sprintf("%g,%g,%g,%g", region.South, region.North, region.West, region.East), "S,N,W,E",
		func(v []float64) { f.region = gridded.Region{South: v[0], North: v[1], West: v[2], East: v[3]} }}, "region", "edges, degrees north and east")
}

func (f *griddedFlags) source(others []string, quantities ...gridded.Quantity) (windfield.Source, error) {
	if r := f.region; r.South < -90 || r.South > r.North || r.North > 90 {
		return windfield.Source{}, fault.Inputf("--region: give SOUTH,NORTH,WEST,EAST, with latitudes that rise within -90 to 90")
	}
	season, seasonErr := gridded.ParseSeason(f.season)
	names, namesErr := gridded.ParseNames(f.names, append(quantities, gridded.Land, gridded.SST)...)
	return windfield.Source{Surface: f.surface, Names: names, Season: season, Region: f.region},
		cmp.Or(seasonErr, namesErr, checkOutput(f.output, slices.Concat(f.surface, others)...), f.plot.check(slices.Concat(f.surface, others)...))
}

// save writes the results if -o was given.
func (f *griddedFlags) save(write func(path string) error) error {
	if f.output == "" {
		return nil
	}
	return write(f.output)
}

type skillFlags struct {
	griddedFlags
	kprofile kprofileFlags
	aloft    []string
	level    float64 // hPa
	bulkOnly bool
}

func windSkillCommand() *cobra.Command {
	f := skillFlags{level: 850}
	cmd := &cobra.Command{
		Use:   "skill --surface FILE --aloft FILE",
		Short: "Fit the bulk laws and the K-profile model to gridded winds",
		Long: "Fit each model to a season's surface winds, and print Table 1 of Stevens et al. (2002).\n" +
			"The keys of --var are u, v, pressure, land, sst, u_aloft and v_aloft.",
		Example: "  tradewind wind skill --surface coads_climatology.cdf --aloft eraint_uvz.nc --season DJF -o winds.nc",
		Args:    noArguments,
		RunE:    func(cmd *cobra.Command, _ []string) error { return f.run(cmd) },
	}
	f.add(cmd, windfield.Pacific(), "DJF", "the surface wind, the sea-level pressure or a land mask")
	f.kprofile.add(cmd, "unstable")
	cmd.Flags().StringArrayVar(&f.aloft, "aloft", nil, "NetCDF `FILE` with the wind above the layer; may be repeated")
	numberFlag(cmd, &f.level, "level", 1, 1100, "pressure of the wind aloft, hPa")
	cmd.Flags().BoolVar(&f.bulkOnly, "bulk-only", false, "leave out the K-profile model, which takes most of the time")
	return cmd
}

func (f *skillFlags) run(cmd *cobra.Command) error {
	source, sourceErr := f.source(f.aloft, gridded.U, gridded.V, gridded.Pressure, gridded.UAloft, gridded.VAloft)
	model, modelErr := f.kprofile.resolve()
	if err := cmp.Or(requireFlags(cmd, "surface", "aloft"), sourceErr, modelErr); err != nil {
		return err
	}
	ctx := cmd.Context()
	progress.Stage(ctx, "reading the winds")
	observed, err := windfield.Observe(source, f.aloft, f.level*100)
	if err != nil {
		return err
	}
	printNotes(cmd, observed.Notes)
	points := len(observed.Sea())
	progress.Stage(ctx, "fitting the bulk laws to %d points", points)
	skill := observed.FitBulk()
	if !f.bulkOnly {
		trials := 0
		tried := func(m kprofile.Model) {
			trials++
			progress.Stage(ctx, "fitting the K-profile model to %d points: trial %d, with h = %.0f m and w_e = %.2f cm/s (--bulk-only leaves it out)",
				points, trials, m.Depth, 100*m.Entrainment)
		}
		if err := skill.FitKProfile(model, tried); err != nil {
			return err
		}
	}
	progress.Stage(ctx, "writing the results")
	if err := f.save(skill.Write); err != nil {
		return err
	}
	if err := f.plot.save(func() figure.Figure { return windplot.Skill(skill) }); err != nil {
		return err
	}
	return printSkill(cmd, skill)
}

type modelSkill struct {
	Skill  nullable `json:"skill"`
	SkillU nullable `json:"skill_u"`
	SkillV nullable `json:"skill_v"`
	RMS    nullable `json:"rms"`
	windfield.Parameters
	SlopeU      nullable `json:"slope_u"`
	SlopeV      nullable `json:"slope_v"`
	OffsetU     nullable `json:"offset_u"`
	OffsetV     nullable `json:"offset_v"`
	Correlation nullable `json:"correlation"`
	Points      int      `json:"points"`
}

func printSkill(cmd *cobra.Command, skill *windfield.Skill) error {
	points, rows := len(skill.Sea()), map[string]modelSkill{}
	for _, m := range skill.Models {
		s := m.Score
		rows[m.Key] = modelSkill{nullable(s.Skill), nullable(s.SkillU), nullable(s.SkillV), nullable(s.RMS), m.Parameters,
			nullable(s.U.Slope), nullable(s.V.Slope), nullable(s.U.Offset), nullable(s.V.Offset), nullable(s.Correlation), points}
	}
	return printResult(cmd, rows, func(s sheet) {
		s.line("%s; %s; %d points\n", skill.Season, skill.Region, points)
		s.line("MODEL\tS\tS_u\tS_v\tm_u\tm_v\tu_0\tv_0\tr\tPARAMETERS")
		for _, m := range skill.Models {
			r := rows[m.Key]
			s.line("%s\t%.3f\t%.3f\t%.3f\t%.2f\t%.2f\t%.2f\t%.2f\t%.2f\t%s", m.Label, r.Skill, r.SkillU, r.SkillV,
				r.SlopeU, r.SlopeV, r.OffsetU, r.OffsetV, r.Correlation, parameterText(m.Parameters))
		}
		surface, entrainment := skill.StressScales()
		s.line("\nMLM's mean u* is %.2f m/s at the surface and %.2f m/s at the top.", surface, entrainment)
	})
}

func parameterText(p windfield.Parameters) string {
	var parts []string
	add := func(format string, x *float64, factor float64) {
		if x != nil {
			parts = append(parts, fmt.Sprintf(format, *x*factor))
		}
	}
	add("ε = %.3g /s", p.Epsilon, 1)
	add("ε_x = %.3g", p.EpsilonX, 1)
	add("ε_y = %.3g /s", p.EpsilonY, 1)
	add("ε_i = %.3g", p.EpsilonI, 1)
	add("ε_e = %.3g /s", p.EpsilonE, 1)
	add("h = %.0f m", p.Depth, 1)
	add("w_e = %.2f cm/s", p.Entrainment, 100)
	return strings.Join(parts, ", ")
}
