package textfile

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"
)

// ParseNumber reads a finite decimal number.
func ParseNumber(text string) (float64, error) {
	text = strings.TrimSpace(text)
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(value) || math.IsInf(value, 0) || strings.ContainsAny(text, "xX_") {
		return 0, fmt.Errorf("%s is not a number", Quote(text))
	}
	return value, nil
}

// ParseInteger reads a whole number, also when it is written as 360.0.
func ParseInteger(text string) (int64, error) {
	if value, err := strconv.ParseInt(strings.TrimSpace(text), 10, 64); err == nil {
		return value, nil
	}
	value, err := ParseNumber(text)
	if err != nil || value != math.Trunc(value) {
		return 0, fmt.Errorf("%s is not a whole number", Quote(text))
	}
	if math.Abs(value) > 1<<53 {
		return 0, fmt.Errorf("%s is too large", Quote(text))
	}
	return int64(value), nil
}

var clock = regexp.MustCompile(`^(\d{1,4}):([0-5]\d)(?::([0-5]\d)(?:\.0+)?)?(?:\pZ?([AaPp])\.?(?:\pZ?[Mm]\.?)?)?$`)

// ParseClock reads H:MM or H:MM:SS, with hours past 24 or with AM, PM, a or p, as
// seconds after midnight.
func ParseClock(text string) (int, error) {
	if seconds, plain := plainClock(text); plain {
		return seconds, nil
	}
	match := clock.FindStringSubmatch(strings.TrimSpace(text))
	if match == nil {
		return 0, fmt.Errorf("%s is not a time such as 6:05 or 25:10:00", Quote(text))
	}
	var part [3]int
	for i := range part {
		part[i], _ = strconv.Atoi(match[i+1]) // digits, or no seconds
	}
	if half := strings.ToLower(match[4]); half != "" {
		if part[0] > 12 {
			return 0, fmt.Errorf("%s has both a 24-hour time and AM or PM", Quote(text))
		}
		if part[0] %= 12; half == "p" {
			part[0] += 12
		}
	}
	return part[0]*3600 + part[1]*60 + part[2], nil
}

// plainClock is the fast path, for the millions of HH:MM:SS in a feed.
func plainClock(text string) (seconds int, plain bool) {
	if len(text) != len("HH:MM:SS") || text[2] != ':' || text[5] != ':' || text[3] > '5' || text[6] > '5' {
		return 0, false
	}
	for at := 0; at < len(text); at += 3 {
		part, plain := digits([]byte(text[at : at+2]))
		if seconds = 60*seconds + int(part); !plain {
			return 0, false
		}
	}
	return seconds, true
}

// Quote quotes a user's text for a message, shortened if it is long.
func Quote(text string) string {
	const longest = 60
	if len(text) > longest {
		text = strings.ToValidUTF8(text[:longest], "") + "…"
	}
	return strconv.Quote(text)
}

// nearest returns the known word that another may be a misspelling of, or "".
func nearest(word string, known []string) string {
	const longestWord = 100
	letters := utf8.RuneCountInString(word)
	best, bestDistance := "", min(letters/3+2, letters)
	for _, candidate := range known {
		if max(len(word), len(candidate)) > longestWord {
			continue
		}
		d := levenshtein.ComputeDistance(strings.ToLower(word), strings.ToLower(candidate))
		if d < bestDistance {
			best, bestDistance = candidate, d
		}
	}
	return best
}

// OneSlip reports whether two words differ by one letter.
func OneSlip(a, b string) bool { return len(a) <= len(b)+1 && levenshtein.ComputeDistance(a, b) == 1 }

// Suggest returns a hint that names the known word nearest to a misspelt one,
// or lists the known words if none is near and they are few.
func Suggest(word string, known []string) string {
	const fewWords = 16
	switch best := nearest(word, known); {
	case best != "":
		return fmt.Sprintf("; did you mean %q?", best)
	case len(known) > 0 && len(known) <= fewWords:
		return "; the choices are " + strings.Join(known, ", ")
	}
	return ""
}

// List joins words for a message, and counts those past the first twenty.
func List(words []string) string {
	const most = 20
	if len(words) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(words[:most], ", "), len(words)-most)
	}
	return strings.Join(words, ", ")
}
