package main

import (
	"cmp"
	"strings"
)

// relax also holds one thread and two to the same path.
func (b *bench) relax() {
	b.table("timetable | relaxation | yardstick, s | one thread, s | times faster | two threads, s | the method standard, s | MB")
	for _, name := range []string{"80x8/1", "160x8/2", "emery-go-round"} {
		path := b.instance(name)
		peer, one, two := b.yardstick(path), b.partita("relax", path, "--threads", "1"), b.partita("relax", path, "--threads", "2")
		standard := b.partita("relax", path, "--threads", "2", "--method", "standard")
		b.agree(name, two.Value, peer.Value)
		b.require(one.Value == two.Value && one.Iterations == two.Iterations, "%s depends on the number of threads", name)
		b.row("%s | %.4f | %.1f | %.1f | %.0f | %.1f | %.1f | %.0f", name, two.Value, peer.wall, one.wall, peer.wall/one.wall, two.wall, standard.wall, two.megabytes)
	}
}

func (b *bench) methods() {
	b.table("timetable | method | iterations | partitions | mean rows | degenerate | fractional | disaggregation, s | partition, s | pricing, s | master, s | total, s")
	for _, name := range []string{"80x8/1", "160x8/2"} {
		path, label, value := b.instance(name), name, 0.0
		for _, method := range []string{"standard --master simplex", "dca", "multiphase --master simplex", "standard", "multiphase"} {
			r := b.partita(append([]string{"relax", path, "--method"}, strings.Fields(method)...)...)
			value = cmp.Or(value, r.Value)
			b.agree(name+", "+method, r.Value, value)
			b.row("%s | %s | %d | %d | %.0f | %.0f | %d | %.1f | %.1f | %.1f | %.1f | %.1f", label, strings.Replace(method, " --master", " by", 1),
				r.Iterations, r.PartitionChanges, r.MeanRows, r.MeanDegenerate, r.Fractional,
				r.Seconds.Disaggregation, r.Seconds.Partition, r.Seconds.Pricing, r.Seconds.Master, r.wall)
			label = ""
		}
	}
}
