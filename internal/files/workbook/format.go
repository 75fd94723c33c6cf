package workbook

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// format is what a number format says of the meaning of a number.
type format struct {
	clock, date bool
	// A format of digits pads them with zeros: 0000 shows 600 as 0600, and 0.00 shows 6.2 as 6.20.
	digits, decimals int
	// parted shows digits as a time, as 00\:00 does.
	parted int
}

// builtIn are the formats that files give only by number, where they matter.
var builtIn = map[string]string{
	"2": "0.00", "14": "yyyy-mm-dd", "15": "d-mmm-yy", "16": "d-mmm", "17": "mmm-yy", "18": "h:mm", "19": "h:mm:ss", "20": "h:mm",
	"21": "h:mm:ss", "22": "yyyy-mm-dd h:mm", "32": "h:mm", "33": "h:mm:ss", "45": "mm:ss", "46": "[h]:mm:ss", "47": "mm:ss",
}

func (b *book) readFormats(part string) error {
	const mostFormats = 100_000 // Excel allows 64,000 styles
	if part = cmp.Or(part, "xl/styles.xml"); !b.has(part) {
		return nil
	}
	byID, ofCells := make(map[string]format), false
	for id, code := range builtIn {
		byID[id] = parseFormat(code)
	}
	defined, ofWorkbook := 0, false
	return b.walk(part, func(e element) error {
		switch {
		case e.name == "numFmts":
			ofWorkbook = e.opening
		case e.name == "cellXfs":
			ofCells = e.opening
		case e.opens("numFmt") && ofWorkbook:
			byID[e.attribute("numFmtId")], defined = parseFormat(e.attribute("formatCode")), defined+1
		case e.opens("xf") && ofCells:
			b.formats = append(b.formats, byID[e.attribute("numFmtId")])
		}
		if max(defined, len(b.formats)) > mostFormats {
			return fmt.Errorf("the workbook has more than the limit of %d styles", mostFormats)
		}
		return nil
	})
}

var (
	// decoration is a colour, a locale or a condition, or padding. [h], [mm] and [s] are not.
	decoration = regexp.MustCompile(`\[[^\]hms][^\]]*\]|\[magenta\]|[_*].|general|am/pm|a/p`)
	literal    = regexp.MustCompile(`"[^"]*"|\\.`)
	// separator is a literal between hours and minutes.
	separator    = regexp.MustCompile(`"[:.h]"|\\[:.h]`)
	partedDigits = regexp.MustCompile(`^[#0]{1,2}(:[#0]{2}){1,2}$`)
	paddedDigits = regexp.MustCompile(`^#*(0*)(?:\.(0+))?$`)
)

func parseFormat(code string) format {
	const longestCode = 255 // as in Excel
	code, _, _ = strings.Cut(decoration.ReplaceAllString(strings.ToLower(code[:min(len(code), longestCode)]), ""), ";")
	if parted := separator.ReplaceAllString(code, ":"); partedDigits.MatchString(parted) {
		return format{parted: strings.Count(parted, ":")}
	}
	if zeros := paddedDigits.FindStringSubmatch(code); zeros != nil {
		return format{digits: len(zeros[1]), decimals: len(zeros[2])}
	}
	code = literal.ReplaceAllString(code, "")
	return format{clock: strings.ContainsAny(code, "hs") || strings.Contains(code, "[m"), date: strings.ContainsAny(code, "yd")}
}

// show returns a stored number with what its format adds to its meaning. It hides no digit.
func (f format) show(stored string, from1904 bool) string {
	const largest = 1e9
	if f == (format{}) && len(stored) < significantDigits {
		return stored
	}
	value, err := strconv.ParseFloat(stored, 64)
	if err != nil || !(value >= 0 && value < largest) {
		return stored
	}
	// Excel stores 6.05 as 6.0499999999999998.
	value, _ = strconv.ParseFloat(strconv.FormatFloat(value, 'g', significantDigits, 64), 64)
	switch whole := int(value); {
	case f.clock, f.date:
		return f.showTime(value, from1904)
	case f.parted == 1 && float64(whole) == value:
		return fmt.Sprintf("%d:%02d", whole/100, whole%100)
	case f.parted == 2 && float64(whole) == value:
		return fmt.Sprintf("%d:%02d:%02d", whole/10000, whole/100%100, whole%100)
	}
	digits, decimals, _ := strings.Cut(strconv.FormatFloat(value, 'f', -1, 64), ".")
	digits = strings.Repeat("0", max(f.digits-len(digits), 0)) + digits
	decimals += strings.Repeat("0", max(f.decimals-len(decimals), 0))
	return strings.TrimSuffix(digits+"."+decimals, ".")
}

const significantDigits = 15

// showTime takes a number of days. Up to a few, they are hours past midnight and no date.
func (f format) showTime(days float64, from1904 bool) string {
	const day, mostUndatedDays = 24 * 3600, 3
	clock := func(seconds int) string { return fmt.Sprintf("%d:%02d:%02d", seconds/3600, seconds/60%60, seconds%60) }
	seconds := int(math.Round(days * day))
	if days <= mostUndatedDays {
		return clock(seconds)
	}
	epoch := time.Date(1899, time.December, 30, 0, 0, 0, 0, time.UTC)
	if from1904 {
		epoch = time.Date(1904, time.January, 1, 0, 0, 0, 0, time.UTC)
	}
	date := epoch.AddDate(0, 0, seconds/day).Format(time.DateOnly)
	if !f.clock && seconds%day == 0 {
		return date
	}
	return date + " " + clock(seconds%day)
}
