package sim

import (
	"cmp"

	"tradewind/internal/numeric"
	"tradewind/physics"
	"tradewind/sim/internal/core"
)

// image is a field of maps.nc or, with an axis, of snapshots.nc.
type image struct {
	variable
	y, x  string  // its horizontal axes
	scale float64 // from the model's unit to the file's
	plane func(dst []float32, k int)
}

func (r *run) maps(model core.Imager) []image {
	of := func(m core.Map, scale float64, name, units, long, standard string) image {
		return image{variable{name: name, units: units, long: long, standard: standard}, "y", "x", scale,
			func(dst []float32, _ int) { model.Map(dst, m) }}
	}
	return []image{
		of(core.MapLWP, 1, "lwp", "kg m-2", "liquid water path", "atmosphere_mass_content_of_cloud_liquid_water"),
		of(core.MapRWP, 1, "rwp", "kg m-2", "rain water path", ""),
		of(core.MapZi, 1, "zi", "m", "height of the inversion", "atmosphere_boundary_layer_thickness"),
		of(core.MapUstar, 1, "ustar", "m s-1", "friction velocity", ""),
		of(core.MapHeatFlux, r.toSensible(), "shf", "W m-2", "sensible heat flux", "surface_upward_sensible_heat_flux"),
		of(core.MapMoistureFlux, r.toLatent(), "lhf", "W m-2", "latent heat flux", "surface_upward_latent_heat_flux"),
	}
}

// toSensible and toLatent turn kinematic surface fluxes into W m-2.
func (r *run) toSensible() float64 { return r.levels.RhoH[0] * physics.Cp * r.levels.ExnerH[0] }
func (r *run) toLatent() float64   { return r.levels.RhoH[0] * physics.Lv }

func (r *run) snapshots(model core.Imager) []image {
	of := func(field core.Field, z, y, x, name, units, long, standard string) image {
		return image{variable{name: name, units: units, long: long, standard: standard, axis: z}, y, x, 1,
			func(dst []float32, k int) {
				if k == r.levels.Nz { // w at the lid
					clear(dst)
					return
				}
				model.Level(dst, field, k)
			}}
	}
	return []image{
		of(core.FieldU, "z", "y", "xh", "u", "m s-1", "eastward wind", "eastward_wind"),
		of(core.FieldV, "z", "yh", "x", "v", "m s-1", "northward wind", "northward_wind"),
		of(core.FieldW, "zh", "y", "x", "w", "m s-1", "upward wind, without the subsidence", "upward_air_velocity"),
		of(core.FieldThl, "z", "y", "x", "thl", "K", "liquid-water potential temperature", ""),
		of(core.FieldQt, "z", "y", "x", "qt", "kg kg-1", "total water, without rain", ""),
		of(core.FieldQl, "z", "y", "x", "ql", "kg kg-1", "cloud water", "mass_fraction_of_cloud_liquid_water_in_air"),
		of(core.FieldQr, "z", "y", "x", "qr", "kg kg-1", "rain water", ""),
	}
}

// putImages writes one plane at a time. It goes on after an error, to stay in step with the other ranks.
func (o *output) putImages(r *run) (err error) {
	if len(o.images) == 0 {
		return nil
	}
	n := r.Case.Grid.Nx * r.Case.Grid.Ny
	plane, values := make([]float32, n), make([]float64, n)
	for _, im := range o.images {
		heights := r.heights(im.axis)
		for k := range max(1, len(heights)) {
			im.plane(plane, k)
			if o.file == nil || err != nil {
				continue
			}
			for i, value := range plane {
				if values[i] = im.scale * float64(value); !numeric.Storable(values[i]) {
					err = cmp.Or(err, notFinite(im.name, values[i], heights, k))
				}
			}
			if err == nil {
				o.file.PutPart(im.name, k*n, values)
			}
		}
	}
	return err
}
