package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"tradewind/internal/format/netcdf"
	"tradewind/internal/mpitest"
	"tradewind/internal/reference"
)

// asProgram starts this test binary as the program, through TestAsProgram.
var asProgram = []string{os.Args[0], "-test.run=^TestAsProgram$", "--"}

// TestAsProgram is the program's main, for tests that need a process to signal or launch.
func TestAsProgram(*testing.T) {
	if i := slices.Index(os.Args, "--"); i >= 0 {
		os.Args = os.Args[i:]
		main()
	}
}

// signalAfter signals a run of HALF once it has written that many records, and returns its exit status and messages.
func signalAfter(t *testing.T, signal syscall.Signal, records int, dir string, args []string) (int, string) {
	t.Helper()
	var stderr strings.Builder
	cmd := exec.CommandContext(t.Context(), asProgram[0], slices.Concat(asProgram[1:], args)...)
	cmd.Stderr = &stderr
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	for deadline := time.Now().Add(time.Minute); runRecords(dir) < records && time.Now().Before(deadline); {
		time.Sleep(2 * time.Millisecond)
	}
	if err := cmd.Process.Signal(signal); err != nil {
		t.Fatal(err)
	}
	_ = cmd.Wait()
	return cmd.ProcessState.ExitCode(), stderr.String()
}

func TestSignalsAndKillsLoseNothing(t *testing.T) {
	whole, parts := t.TempDir(), t.TempDir()
	// The run cannot end before its signal. The last leg shortens it to just past where it got.
	settings := []string{"--resume", "--threads", "1", "--set", "output.checkpoint=0.01", "--set", "time.duration=70h"}
	for i, signal := range []syscall.Signal{syscall.SIGKILL, syscall.SIGINT, syscall.SIGKILL, syscall.SIGTERM, syscall.SIGKILL} {
		status, stderr := signalAfter(t, signal, runRecords(parts)+1+i, parts, tinyRun(parts, settings...))
		if clean := status == exitFailure && strings.Contains(stderr, "add --resume"); clean != (signal != syscall.SIGKILL) {
			t.Fatalf("%v: status %d:\n%s", signal, status, stderr)
		}
	}
	settings = append(settings, "--set", "time.duration="+strconv.Itoa(runRecords(parts)+2)+"m")
	wantRun(t, 0, "", tinyRun(parts, settings...)...)
	wantRun(t, 0, "", tinyRun(whole, settings...)...)
	wantSameRun(t, whole, parts)
}

// runRecords counts the records so far of a run of HALF.
func runRecords(dir string) int {
	file, err := netcdf.Open(filepath.Join(dir, "HALF", "stats.nc"))
	if err != nil {
		return 0
	}
	defer func() { _ = file.Close() }()
	return file.Records()
}

// buildProgram builds the program with these tags, whichever the tests have.
func buildProgram(t *testing.T, tags string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "tradewind")
	if out, err := exec.CommandContext(t.Context(), "go", "build", "-tags="+tags, "-buildvcs=false", "-ldflags=-s -w", "-o", path, ".").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	return path
}

// wantRanks launches a program that must end with a status and say something exactly once.
func wantRanks(t *testing.T, ranks, status int, message, program string, args []string) {
	t.Helper()
	cmd := mpitest.Command(t, ranks, append([]string{program}, args...)...)
	out, _ := cmd.CombinedOutput()
	if got := cmd.ProcessState.ExitCode(); got != status || strings.Count(string(out), message) != 1 {
		t.Fatalf("%d ranks: status %d, want %d and %q once in:\n%s", ranks, got, status, message, out)
	}
}

func TestRanksGiveThePlainBuildsBits(t *testing.T) {
	if exec.Command("pkg-config", "--exists", "mpi").Run() != nil {
		reference.Missing(t, "MPI's headers and pkg-config")
	}
	program, plain := buildProgram(t, "mpi"), t.TempDir()
	wantRun(t, 0, "", tinyRun(plain)...)
	for ranks := 1; ranks <= 4; ranks++ {
		dir := t.TempDir()
		wantRanks(t, ranks, 0, "final zi", program, tinyRun(dir))
		wantSameRun(t, dir, plain)
	}

	dir := t.TempDir()
	wantRanks(t, 3, 0, "final zi", program, tinyRun(dir, "--set", "time.duration=2m"))
	wantRanks(t, 2, 0, "2m00s of 6m00s", program, tinyRun(dir, "--resume", "--threads", "2"))
	wantSameRun(t, dir, plain)

	alone, split, members := t.TempDir(), t.TempDir(), []string{"--members", "2", "--window", "1m:", "--set", "time.duration=2m"}
	wantRun(t, 0, "", tinyRun(alone, members...)...)
	wantRanks(t, 2, 0, "2 of 2 members", program, tinyRun(split, members...))
	for _, name := range []string{"stats.nc", "budget.nc"} {
		want, err := os.ReadFile(filepath.Join(alone, "HALF", name))
		if got, _ := os.ReadFile(filepath.Join(split, "HALF", name)); err != nil || !slices.Equal(got, want) {
			t.Errorf("the ensemble's %s differs (%v)", name, err)
		}
	}

	// The second rank alone is given a file that is not there.
	mixed := slices.Concat(tinyRun(dir, "--force"), []string{":", "-n", "1", program, "run", "absent.toml"})
	wantRanks(t, 1, exitBadInput, "rank 1: no such file: absent.toml", program, mixed)
	wantSameRun(t, dir, plain)
}

func TestPlainBuildRefusesToBeOneOfSeveralRanks(t *testing.T) {
	dir := t.TempDir()
	cmd := mpitest.Command(t, 2, append([]string{buildProgram(t, "")}, tinyRun(dir)...)...)
	out, _ := cmd.CombinedOutput()
	if entries, _ := os.ReadDir(dir); cmd.ProcessState.ExitCode() != exitBadInput || !strings.Contains(string(out), "lacks MPI") || len(entries) > 0 {
		t.Errorf("%v, wrote %v:\n%s", cmd.ProcessState, entries, out)
	}
}
