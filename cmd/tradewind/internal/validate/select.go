package validate

import (
	"slices"
	"strings"

	"tradewind/internal/fault"
)

// columnSuffix ends the name of a case's run with the single-column model.
const columnSuffix = "_column"

func columnSuites() []suite {
	return []suite{
		{group: "column", run: "HALF" + columnSuffix, checks: []check{
			{"mean cover, 6°S-0°", "", "near 1", atLeast(0.9), own(meanOf(cover, -6, 0))},
		}},
		{group: "column", run: "NOCRF" + columnSuffix, checks: []check{
			{"least cover, 6°S-2°S", "", "gone by 4°S", below(0.3), own(minOf(cover, -6, -2))},
		}},
	}
}

// allSuites lists every suite, each run's ending with its budgets.
func allSuites() (all []suite) {
	suites := slices.Concat(standardSuites(), epicSuites(), columnSuites())
	for i, s := range suites {
		all = append(all, s)
		if i+1 == len(suites) || suites[i+1].run != s.run {
			all = append(all, budgetSuite(s.group, s.run))
		}
	}
	return all
}

// Names returns what picks a part of the evidence: the groups, then the runs.
func Names() (groups, runs []string) {
	groups = []string{"ci"}
	for _, s := range allSuites() {
		groups, runs = appendNew(groups, s.group), appendNew(runs, s.run)
	}
	for _, d := range directs {
		groups = appendNew(groups, d.group)
	}
	return groups, runs
}

func appendNew(list []string, name string) []string {
	if name == "" || slices.Contains(list, name) {
		return list
	}
	return append(list, name)
}

// ciGroups are what the name "ci" picks: minutes of work, with two cloudy cases.
var ciGroups = []string{"standard", "flux", "radiation", "wind"}

// A selection is the part of the evidence that some names pick.
type selection struct {
	suites  []suite
	directs []direct
	runs    []string
}

// pick takes everything if there are no names.
func pick(names []string) (selection, error) {
	groups, runs := Names()
	for _, name := range names {
		if !containsFold(groups, name) && !containsFold(runs, name) {
			return selection{}, fault.Inputf("nothing to validate is called %q\n  groups: %s\n  cases: %s", name, strings.Join(groups, " "), strings.Join(runs, " "))
		}
	}
	picked := func(group, run string) bool {
		return len(names) == 0 || containsFold(names, group) || run != "" && containsFold(names, run) || containsFold(names, "ci") && slices.Contains(ciGroups, group)
	}
	var p selection
	for _, s := range allSuites() {
		if picked(s.group, s.run) && (!s.extra || picked(s.group, s.control)) {
			p.suites, p.runs = append(p.suites, s), appendNew(appendNew(p.runs, s.run), s.control)
		}
	}
	for _, d := range directs {
		if picked(d.group, "") {
			p.directs = append(p.directs, d)
		}
	}
	return p, nil
}

func containsFold(list []string, name string) bool {
	return slices.ContainsFunc(list, func(n string) bool { return strings.EqualFold(n, name) })
}
