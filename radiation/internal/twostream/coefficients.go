package twostream

// LongwaveTerms is the k-distribution of the longwave.
var LongwaveTerms = [...]Longwave{
	{Share{.05, .12, .17}, Gas{Lines{1e-5, 1e-3, 1e-4}, Lines{1e-7, 1e-6, 1e-7}, .012, .01}, 220, 8, 25, 8},
	{Share{.08, .13, .16}, Gas{Lines{1e-4, 4e-3, 1e-3}, Lines{1e-6, 1e-5, 1e-6}, .02, .03}, 220, 8, 25, 8},
	{Share{.08, .11, .12}, Gas{Lines{1e-3, .03, .01}, Lines{1e-6, 4e-5, 1e-5}, .04, .01}, 220, 8, 25, 8},
	{Share{.12, .12, .11}, Gas{Lines{.01, .2, .05}, Lines{1e-5, 1e-4, 1e-5}, .1, .001}, 220, 8, 25, 8},
	{Share{.16, .14, .12}, Gas{Lines{.05, 1.5, .3}, Lines{1e-6, 1e-5, 1e-6}, .3, .001}, 220, 8, 25, 8},
	{Share{.20, .14, .11}, Gas{Lines{.5, 12, 2}, Lines{1e-6, 1e-5, 1e-6}, 1, .001}, 220, 8, 25, 8},
	{Share{.19, .12, .10}, Gas{Lines{10, 120, 10}, Lines{1e-5, 1e-4, 1e-5}, 1, .001}, 220, 8, 25, 8},
	{Share{.12, .12, .11}, Gas{Lines{.01, .1, .01}, Lines{1e-3, 1e-2, 1e-3}, .1, .001}, 220, 8, 25, 8},
}

// ShortwaveTerms is the k-distribution of the shortwave.
var ShortwaveTerms = [...]Shortwave{
	{.02, Gas{Lines{1e-6, 1e-6, 1e-6}, Lines{1e-8, 1e-8, 1e-8}, 1e-6, 1}, 1e-4, .3, 1e-7, 100, .13, .3},
	{.15, Gas{Lines{1e-6, 1e-6, 1e-6}, Lines{1e-8, 1e-8, 1e-8}, 1e-6, .001}, 4e-5, .4, 1e-7, 100, .13, .3},
	{.46, Gas{Lines{5e-5, 5e-5, 1e-5}, Lines{5e-7, 5e-7, 1e-8}, 1e-5, .003}, 6e-6, .5, 1e-6, 100, .13, .35},
	{.17, Gas{Lines{1e-3, 1e-3, 1e-4}, Lines{1e-6, 1e-6, 1e-7}, 1e-4, 1e-5}, 5e-7, .8, 4e-4, 100, .13, .5},
	{.08, Gas{Lines{.01, .015, .001}, Lines{1e-6, 1e-6, 1e-7}, 1e-3, 1e-5}, 5e-7, .8, 3e-4, 100, .13, .5},
	{.06, Gas{Lines{.08, .15, .01}, Lines{1e-6, 1e-5, 1e-7}, 1e-3, 1e-5}, 3e-7, .8, 1e-3, 100, .13, .5},
	{.05, Gas{Lines{2, 3, .1}, Lines{1e-5, 1e-5, 1e-7}, 1e-2, 1e-5}, 1e-7, .8, 3e-3, 100, .13, .5},
	{.01, Gas{Lines{.005, .01, .001}, Lines{1e-5, 1e-5, 1e-7}, 1e-3, 1e-5}, 1e-7, 1, .02, 100, .13, .5},
}
