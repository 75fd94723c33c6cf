package workbook

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/nfp"

	"github.com/partita-solver/partita/internal/files/textfile"
)

// format is whether a number format shows a time, a date or both, and whether it shows no digit for a zero.
type format struct{ clock, date, hidesZero bool }

// hiddenZero matches a format whose section for zero has no digit, as in h:mm;; or [=0]"-";h:mm. Excelize shows one.
var hiddenZero = regexp.MustCompile(`^(\[=0\]|[^;\[]*(\[[^<>=][^;]*)?;[^;]*;)("[^"]*"|[_\\*].|[-? ])*(;|$)`)

// formatOf returns that of a style.
func (b *book) formatOf(number int) format {
	f, known := b.formats[number]
	if known {
		return f
	}
	style, err := b.GetStyle(number)
	switch {
	case err != nil:
	case style.CustomNumFmt != nil:
		f = parseFormat(*style.CustomNumFmt)
	default: // ECMA-376 gives these formats only by number
		f.clock = slices.Contains([]int{18, 19, 20, 21, 22, 32, 33, 45, 46, 47}, style.NumFmt)
		f.date = style.NumFmt >= 14 && style.NumFmt <= 17
	}
	b.formats[number] = f
	return f
}

func parseFormat(code string) (f format) {
	f.hidesZero = hiddenZero.MatchString(code)
	parser := nfp.NumberFormatParser()
	for _, section := range parser.Parse(code) {
		for _, token := range section.Items {
			letters := strings.ToLower(token.TValue)
			isPart := token.TType == nfp.TokenTypeDateTimes
			f.clock = f.clock || token.TType == nfp.TokenTypeElapsedDateTimes || isPart && strings.ContainsAny(letters, "hs")
			f.date = f.date || isPart && strings.ContainsAny(letters, "yd")
		}
	}
	return f
}

// plainDigits is a number that a format has only padded or parted, as in 0600, 6.20 or 6:05p.
var plainDigits = regexp.MustCompile(`^\d+([:.h]\d+)*( ?[AaPp][Mm]?)?$`)

// show returns a number as it is shown, unless that hides some of its digits or would be misread. A time is written in
// one spelling, since 18:00 may show hours or minutes.
func (f format) show(value float64, shown string, from1904 bool) string {
	const largest, significantDigits, day = 1e9, 15, 24 * 3600
	// Excel stores 6.05 as 6.0499999999999998.
	value, _ = strconv.ParseFloat(strconv.FormatFloat(value, 'g', significantDigits, 64), 64)
	plain := strconv.FormatFloat(value, 'f', -1, 64)
	shown = strings.TrimSpace(shown)
	if value == 0 && f.hidesZero {
		return ""
	}
	if !f.clock && !f.date || !(value >= 0 && value < largest) {
		if plainDigits.MatchString(shown) && significant(shown) == significant(plain) {
			return shown
		}
		return plain
	}
	// The format h:mm"p" puts a time of the morning in the afternoon.
	seconds, err := textfile.ParseClock(shown)
	if err == nil && strings.ContainsAny(shown, "aApP") && seconds/3600 != int(math.Round(value*day))/3600%24 {
		return shown
	}
	return f.showTime(value, from1904)
}

// significant returns a text's digits, without the zeros at either end.
func significant(text string) string {
	return strings.Trim(strings.Join(strings.FieldsFunc(text, func(r rune) bool { return r < '0' || r > '9' }), ""), "0")
}

var epoch = time.Date(1899, time.December, 30, 0, 0, 0, 0, time.UTC)

// showTime takes a number of days. Up to a few, they are hours past midnight and no date.
func (f format) showTime(days float64, from1904 bool) string {
	const day, mostUndatedDays, daysTo1904 = 24 * 3600, 3, 1462
	clock := func(seconds int) string { return fmt.Sprintf("%d:%02d:%02d", seconds/3600, seconds/60%60, seconds%60) }
	seconds := int(math.Round(days * day))
	if days <= mostUndatedDays {
		return clock(seconds)
	}
	if from1904 {
		seconds += daysTo1904 * day
	}
	date := epoch.AddDate(0, 0, seconds/day).Format(time.DateOnly)
	if !f.clock && seconds%day == 0 {
		return date
	}
	return date + " " + clock(seconds%day)
}

// parseISO reads a duration, a time or a date in ISO 8601, as a Strict workbook stores them, into a number of days.
func parseISO(text string) (days float64, ok bool) {
	if clock, ok := strings.CutPrefix(text, "PT"); ok {
		duration, err := time.ParseDuration(strings.ToLower(clock))
		return duration.Hours() / 24, err == nil
	}
	if len(text) < len(time.TimeOnly) || text[2] != ':' && text[4] != '-' {
		return 0, false
	}
	for _, spelt := range []string{text, text + "T00:00:00", epoch.Format("2006-01-02T") + text} {
		moment, err := time.Parse("2006-01-02T15:04:05", strings.TrimSuffix(spelt, "Z"))
		if err == nil {
			days = moment.Sub(epoch).Hours() / 24
			if moment.Year() == 1900 && days < 61 { // Excel counts a 29 February in that year
				days--
			}
			return days, true
		}
	}
	return 0, false
}
