package main

import (
	"bufio"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"
)

// process returns the program as a process of its own, started by a shell after the commands in setUp.
func process(t *testing.T, setUp string, args ...string) *exec.Cmd {
	return exec.CommandContext(t.Context(), "sh", slices.Concat([]string{"-c", setUp + "\nexec \"$@\"", "sh"}, asProgram, args)...)
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// startRun starts a run that will not end by itself, and returns when it has begun to step.
func startRun(t *testing.T, setUp, dir string) (*exec.Cmd, io.Reader) {
	t.Helper()
	cmd := process(t, setUp, tinyRun(dir, "--resume", "--threads", "1", "--set", "time.duration=70h")...)
	pipe, err := cmd.StderrPipe()
	check(t, err)
	check(t, cmd.Start())
	stderr := bufio.NewReader(pipe)
	for line := ""; !strings.Contains(line, " of 70h"); {
		line, err = stderr.ReadString('\n')
		check(t, err)
	}
	return cmd, stderr
}

func wantCleanStop(t *testing.T, cmd *exec.Cmd, stderr io.Reader) {
	t.Helper()
	said, _ := io.ReadAll(stderr)
	if _ = cmd.Wait(); cmd.ProcessState.ExitCode() != exitFailure || !strings.Contains(string(said), "add --resume") {
		t.Fatalf("%v:\n%s", cmd.ProcessState, said)
	}
}

func TestEachSignalStopsARunAtACheckpointThoughItComesTwice(t *testing.T) {
	dir := t.TempDir()
	var before []byte
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGUSR1, syscall.SIGUSR2, syscall.SIGXCPU} {
		cmd, stderr := startRun(t, "", dir)
		for range 5 {
			check(t, cmd.Process.Signal(signal))
			time.Sleep(200 * time.Microsecond)
		}
		wantCleanStop(t, cmd, stderr)
		after, err := os.ReadFile(filepath.Join(dir, "HALF", "checkpoint"))
		if err != nil || len(after) < 8*12*36*4 || slices.Equal(after, before) {
			t.Errorf("%v left no new checkpoint with fields in it: %v", signal, err)
		}
		before = after
	}
}

func TestARunUnderNohupOutlivesItsTerminal(t *testing.T) {
	dir := t.TempDir()
	cmd, stderr := startRun(t, "trap '' HUP", dir)
	check(t, cmd.Process.Signal(syscall.SIGHUP))
	for want, deadline := runRecords(dir)+5, time.Now().Add(20*time.Second); runRecords(dir) < want; time.Sleep(2 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("the run stopped")
		}
	}
	check(t, cmd.Process.Signal(syscall.SIGTERM))
	wantCleanStop(t, cmd, stderr)
}

func TestACommandStopsThoughItHeedsNoContext(t *testing.T) {
	cmd := process(t, "", "flux", "-")
	var stderr strings.Builder
	cmd.Stderr = &stderr
	stdin, err := cmd.StdinPipe()
	check(t, err)
	check(t, cmd.Start())
	// This is more than a pipe holds, so the command is reading when the write returns. Its input never ends.
	_, err = io.WriteString(stdin, "height,wind_speed,air_temperature,relative_humidity,pressure,sst,latitude\n"+strings.Repeat("10,8,25,80,1010,26,15\n", 1e4))
	check(t, err)
	check(t, cmd.Process.Signal(os.Interrupt))
	defer time.AfterFunc(20*time.Second, func() { _ = stdin.Close() }).Stop()
	if _ = cmd.Wait(); cmd.ProcessState.ExitCode() != exitFailure || !strings.Contains(stderr.String(), "interrupted") {
		t.Errorf("%v:\n%s", cmd.ProcessState, &stderr)
	}
}

func TestAClosedPipeStopsNeitherASweepNorItsTable(t *testing.T) {
	dir := t.TempDir()
	reader, writer, err := os.Pipe()
	check(t, err)
	check(t, reader.Close())
	defer func() { _ = writer.Close() }()
	cmd := process(t, "", tinyRun(dir, "--sweep", "seed=1,2", "--threads", "1")...)
	cmd.Stdout, cmd.Stderr = writer, writer
	check(t, cmd.Run())
	if table, err := os.ReadFile(filepath.Join(dir, "HALF_seed.sweep.csv")); strings.Count(string(table), ",finished,") != 2 {
		t.Errorf("%v:\n%s", err, table)
	}
}

func TestUlimitGetsTheRefusalForMemory(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("only Linux enforces these limits")
	}
	for _, limit := range []string{"ulimit -v", "ulimit -d"} {
		cmd := process(t, limit+" 3000000; export GOMAXPROCS=2", "run", "BASE", "-o", t.TempDir(), "--set", "grid.nx=512", "--set", "grid.ny=720")
		out, _ := cmd.CombinedOutput()
		if cmd.ProcessState.ExitCode() != exitBadInput || !strings.Contains(string(out), "is available under "+limit) {
			t.Errorf("%v:\n%.500s", cmd.ProcessState, out)
		}
	}
}

func TestARunWorksInAShellThatALauncherStarted(t *testing.T) {
	if info, _ := debug.ReadBuildInfo(); strings.Contains(info.String(), "-tags=mpi") {
		t.Skip("this build would look for the other ranks")
	}
	for _, setUp := range []string{
		"export SLURM_JOB_ID=7 SLURM_STEP_ID=0 SLURM_STEP_NUM_TASKS=4 SLURM_NTASKS_PER_NODE=4",
		"export PMI_SIZE=4 PMI_RANK=2",
		"export OMPI_COMM_WORLD_SIZE=4 OMPI_COMMAND=farm.sh",
	} {
		if out, err := process(t, setUp, tinyRun(t.TempDir(), "--set", "time.duration=1m")...).CombinedOutput(); err != nil {
			t.Errorf("%s: %v:\n%s", setUp, err, out)
		}
	}
}
