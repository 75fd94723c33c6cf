package main

import (
	"compress/gzip"
	"crypto/sha256"
	_ "embed"
	"fmt"
	"io"
	"os"
	"path"
	"path/filepath"
	"strings"
)

// tools holds the yardstick and the independent checkers.
const tools = "cmd/bench/tools"

//go:embed sources.csv
var sources string

// data returns the path of a public file, once its checksum is the one that sources.csv lists.
func (b *bench) data(folder, name string) string {
	listed, file := path.Join(folder, name), filepath.Join(b.reference, folder, name)
	sum, err := checksum(file)
	if err != nil {
		b.check(fmt.Errorf("%w; cmd/bench/sources.csv says where to get it", err))
	}
	b.require(strings.Contains(sources, "\n"+listed+","+sum+","), "%s has the checksum %s, which cmd/bench/sources.csv does not list", file, sum)
	return file
}

// checksum is the SHA-256 of a file, or of its content if it is gzipped.
func checksum(name string) (string, error) {
	file, err := os.Open(name)
	if err != nil {
		return "", err
	}
	defer func() { _ = file.Close() }() // it was only read
	var content io.Reader = file
	if strings.HasSuffix(name, ".gz") {
		if content, err = gzip.NewReader(file); err != nil {
			return "", fmt.Errorf("%s: %w", name, err)
		}
	}
	hash := sha256.New()
	_, err = io.Copy(hash, content)
	return fmt.Sprintf("%x", hash.Sum(nil)), err
}

// dates are the days that are taken from the feeds.
var dates = map[string]string{
	"emery-go-round": "2022-02-01", "redding-raba": "2025-05-22", "island-transit": "2008-10-27", "cairns": "2014-05-30",
	"umich": "2022-01-10", "york-region": "2013-03-01", "vilnius": "2015-09-04", "mexico-city": "2018-01-01",
}

// instance returns the path of a feed's day, of one generated from a name like 160x8/2, or else of a listed one.
func (b *bench) instance(name string) string {
	var trips, segments, seed int
	made := b.scratch(strings.ReplaceAll(name, "/", "-") + ".json")
	if dates[name] != "" {
		b.partita("import-gtfs", b.data("gtfs", name+".zip"), "--date", dates[name], "--speed", "30", "-o", made)
	} else if _, err := fmt.Sscanf(name, "%dx%d/%d", &trips, &segments, &seed); err == nil {
		b.partita("generate", "--trips", fmt.Sprint(trips), "--segments", fmt.Sprint(segments), "--seed", fmt.Sprint(seed), "-o", made)
	} else if strings.Contains(sources, "\nvcsp/new-york/"+name+".json,") {
		return b.data("vcsp/new-york", name+".json")
	} else {
		return b.data("vcsp", name+".json")
	}
	return made
}
