package main

import (
	"encoding/json"
	"path/filepath"
)

func (b *bench) weeks() {
	b.table("depot | lines | open | cost | first roster at, s | a proved gap of 0.5% at, s | gap | MB")
	for _, name := range []string{"jamaica", "west-farms"} {
		week, path := b.data("weeks", name+".json"), b.scratch("roster.json")
		r := b.partita("roster", week, "-o", path, "--gap", "0.005", "--time-limit", "180")
		verdict, _, _ := b.execute(b.ctx, "python3", filepath.Join(tools, "check_roster.py"), week, path)
		var checked struct{ Cost float64 }
		b.check(json.Unmarshal(verdict, &checked))
		if b.err != nil {
			return
		}
		b.agree(name, r.Cost, checked.Cost)
		b.row("%s | %d | %d | %.0f | %.1f | %.1f | %.2f%% | %.0f", name, r.Lines, r.Open, r.Cost, r.Incumbents[0].Seconds, r.wall, 100*r.Gap, r.megabytes)
	}
}
