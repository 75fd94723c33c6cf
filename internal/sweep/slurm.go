package sweep

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/partita-solver/partita/internal/textfile"
)

// maxArraySize is within Slurm's default limit. In a larger sweep each task does several runs.
const maxArraySize = 1000

// Submit does the runs that have no result as a Slurm job array, and waits for it.
// The nodes must see the program, the grid's files and the folder at the same paths.
func (s *Sweep) Submit(ctx context.Context, program string, sbatchArguments []string, log io.Writer) error {
	shares := min(len(s.Runs), maxArraySize)
	var open []int
	for k, run := range s.Runs {
		if !s.saved(run).settled() {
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
	jobs := filepath.Join(s.folder, "slurm")
	if err := os.MkdirAll(jobs, 0o755); err != nil {
		return err
	}
	if err := textfile.Write(filepath.Join(jobs, "job.sh"), func(w io.Writer) error { _, err := io.WriteString(w, script); return err }); err != nil {
		return err
	}
	sbatch := exec.CommandContext(ctx, "sbatch", slices.Concat([]string{"--wait", "--array=" + strings.Join(tasks, ",")}, sbatchArguments, []string{"job.sh"})...)
	sbatch.Dir, sbatch.Stdout, sbatch.Stderr = jobs, log, log
	if err := sbatch.Run(); err != nil {
		return errors.Join(ctx.Err(), fmt.Errorf("sbatch: %w; the tasks' logs are in %s", err, jobs))
	}
	return nil
}

func (s *Sweep) jobScript(program string, shares int) (string, error) {
	gridPath, gridErr := filepath.Abs(s.gridPath)
	folder, err := filepath.Abs(s.folder)
	return fmt.Sprintf(`#!/bin/sh
#SBATCH --job-name=partita-sweep
#SBATCH --output=task-%%a.log
#SBATCH --cpus-per-task=%d
exec %s sweep %s --output %s --share "$SLURM_ARRAY_TASK_ID" --shares %d
`, max(s.Runs[0].Settings.Threads, 1), quoted(program), quoted(gridPath), quoted(folder), shares), errors.Join(gridErr, err)
}

// quoted makes any text one word to the shell.
func quoted(text string) string { return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'" }
