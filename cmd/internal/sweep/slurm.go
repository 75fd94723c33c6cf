package sweep

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/partita-solver/partita/internal/files/textfile"
)

// arraySize asks Slurm how many tasks an array may have, which is 0 if it allows none.
// In a larger sweep each task does several runs.
func arraySize(ctx context.Context) int {
	size := 1000 // within Slurm's default, for when it does not say
	configuration, _ := exec.CommandContext(ctx, "scontrol", "show", "config").Output()
	for _, match := range arrayLimit.FindAllSubmatch(configuration, -1) {
		if limit, err := strconv.Atoi(string(match[1])); err == nil {
			size = min(size, limit)
		}
	}
	return size
}

var arrayLimit = regexp.MustCompile(`(?:MaxArraySize|max_array_tasks)\s*=\s*(\d+)`)

// Submit does the runs that have no result as a Slurm job array, and waits for it.
// The nodes must see the program, the grid's files and the folder at the same paths.
// The array has at most as many tasks as the shares, if that is positive.
func (s *Sweep) Submit(ctx context.Context, program string, shares int, sbatchArguments []string, log io.Writer) error {
	waited, err := s.AwaitEarlier(ctx, log)
	if err != nil {
		return err
	}
	size := arraySize(ctx)
	shares = min(len(s.Runs), max(size, 1), cmp.Or(shares, size, 1))
	var open []int
	for k, run := range s.Runs {
		// A run that has failed in the array just awaited has had its try.
		if o := s.saved(run); o.Status == pending || !o.settled() && !waited {
			open = append(open, k%shares)
		}
	}
	if open == nil {
		return nil
	}
	var tasks []string
	for _, share := range slices.Compact(slices.Sorted(slices.Values(open))) {
		tasks = append(tasks, strconv.Itoa(share))
	}
	script, err := s.jobScript(program, shares)
	if err != nil {
		return err
	}
	// A relative name for the logs keeps the folder's own out of Slurm's patterns.
	jobs := s.jobFolder()
	if err := os.MkdirAll(jobs, 0o755); err != nil {
		return err
	}
	if err := textfile.Write(filepath.Join(jobs, "job.sh"), func(w io.Writer) error { _, err := io.WriteString(w, script); return err }); err != nil {
		return err
	}
	arguments := []string{"--wait"}
	if size > 0 {
		arguments = append(arguments, "--array="+strings.Join(tasks, ","))
	}
	sbatch := exec.CommandContext(ctx, "sbatch", slices.Concat(arguments, sbatchArguments, []string{"job.sh"})...)
	sbatch.Dir, sbatch.Stdout, sbatch.Stderr = jobs, log, log
	if err := sbatch.Run(); err != nil {
		return errors.Join(ctx.Err(), fmt.Errorf("sbatch: %w; the tasks' logs are in %s", err, jobs))
	}
	return nil
}

func (s *Sweep) jobFolder() string { return filepath.Join(s.folder, "slurm") }

// AwaitEarlier waits for an array that a stopped sweep left with Slurm, so that no run
// is done twice. Slurm itself is asked, by the jobs' folder: a note of their id could be
// lost with the process that was to write it.
func (s *Sweep) AwaitEarlier(ctx context.Context, log io.Writer) (waited bool, _ error) {
	const longestPause = 30 * time.Second
	folder, err := os.Stat(s.jobFolder())
	if _, missing := exec.LookPath("squeue"); err != nil || missing != nil {
		return false, nil //nolint:nilerr // nothing was submitted from here
	}
	for pause := time.Second; ; pause = min(pause+pause/2, longestPause) {
		squeue := exec.CommandContext(ctx, "squeue", "--noheader", "--all", "--format=%F %Z")
		// A user's own filters and formats could hide the sweep's jobs.
		squeue.Env = slices.DeleteFunc(os.Environ(), func(setting string) bool { return strings.HasPrefix(setting, "SQUEUE_") })
		listing, err := squeue.Output()
		if err != nil {
			return false, errors.Join(ctx.Err(), fmt.Errorf("squeue: %w; it must say whether this sweep's earlier jobs still run", err))
		}
		job := ""
		for line := range strings.Lines(string(listing)) {
			id, path, _ := strings.Cut(strings.TrimSuffix(line, "\n"), " ")
			if filepath.Base(path) != folder.Name() {
				continue
			}
			if other, err := os.Stat(path); err == nil && os.SameFile(folder, other) {
				job = id
			}
		}
		if job == "" {
			return waited, nil
		}
		if !waited {
			waited = true
			_, _ = fmt.Fprintf(log, "waiting for job %s, which Slurm still runs for this sweep\n", job)
		}
		select {
		case <-ctx.Done():
			return false, ctx.Err()
		case <-time.After(pause):
		}
	}
}

func (s *Sweep) jobScript(program string, shares int) (string, error) {
	gridPath, gridErr := filepath.Abs(s.gridPath)
	folder, err := filepath.Abs(s.folder)
	return fmt.Sprintf(`#!/bin/sh
#SBATCH --job-name=partita-sweep
#SBATCH --output=task-%%a.log
#SBATCH --cpus-per-task=%d
exec %s sweep %s --output %s --share "${SLURM_ARRAY_TASK_ID:-0}" --shares %d
`, max(s.Runs[0].Settings.Threads, 1), quoted(program), quoted(gridPath), quoted(folder), shares), errors.Join(gridErr, err)
}

// quoted makes any text one word to the shell.
func quoted(text string) string { return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'" }
