package linear

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strings"
)

type tokenKind int

const (
	endOfFile tokenKind = iota
	word
	number
	sign
	relation // its text is <, > or =
	colon
	stray
)

type token struct {
	kind tokenKind
	text string
	line int
	// first says that it begins its line, and indented that spaces come before it.
	first, indented bool
}

// lexer splits LP text into tokens, and looks two ahead.
type lexer struct {
	source        *bufio.Reader
	now, next     token
	line          int
	atStart, lead bool
	text          []byte
	err           error
}

func newLexer(text io.Reader) *lexer {
	l := &lexer{source: bufio.NewReader(text), line: 1, atStart: true}
	l.take()
	l.take()
	return l
}

func (l *lexer) take() (taken token) {
	taken, l.now, l.next = l.now, l.next, l.scan()
	return taken
}

// peek returns a byte to come, or 0 past the end. Decoded text has no zero byte.
func (l *lexer) peek(ahead int) byte {
	bytes, err := l.source.Peek(ahead + 1)
	if err == nil {
		return bytes[ahead]
	}
	if !errors.Is(err, io.EOF) && l.err == nil {
		l.err = err
	}
	return 0
}

func (l *lexer) skip() { _, _ = l.source.Discard(1) } // it was peeked

func (l *lexer) keepWhile(belongs func(byte) bool) {
	for char := l.peek(0); char != 0 && belongs(char) && l.err == nil; char = l.peek(0) {
		if l.text = append(l.text, char); len(l.text) > maxName {
			l.err = fmt.Errorf("line %d: a word is longer than the limit of %d bytes", l.line, maxName)
		}
		l.skip()
	}
}

func (l *lexer) keep(bytes int) {
	for range bytes {
		l.text = append(l.text, l.peek(0))
		l.skip()
	}
}

func (l *lexer) skipBlanks() {
	for inComment := false; ; l.skip() {
		switch char := l.peek(0); {
		case char == '\n':
			l.line, l.atStart, l.lead, inComment = l.line+1, true, false, false
		case char == '\\':
			inComment = true
		case char == 0xc2 && l.peek(1) == 0xa0: // a no-break space
			l.skip()
		case char == 0 || char > ' ' && !inComment:
			return
		default:
			l.lead = true
		}
	}
}

func isDigit(char byte) bool    { return char >= '0' && char <= '9' }
func isRelation(char byte) bool { return char == '<' || char == '>' || char == '=' }

func (l *lexer) inName(char byte) bool {
	return char > ' ' && !strings.ContainsRune(`+-*^<>=:\`, rune(char)) && (char != 0xc2 || l.peek(1) != 0xa0)
}

func (l *lexer) scan() token {
	l.skipBlanks()
	t := token{line: l.line, first: l.atStart, indented: l.lead}
	l.text, l.atStart = l.text[:0], false
	switch char := l.peek(0); {
	case char == 0 || l.err != nil:
		return t
	case isDigit(char) && t.first && l.atLabel():
		t.kind = word
		l.scanName()
	case isDigit(char) || char == '.' && isDigit(l.peek(1)):
		t.kind = number
		l.scanNumber()
	case isRelation(char):
		t.kind = relation
		if l.keepWhile(isRelation); strings.Trim(string(l.text), "=") != "" {
			l.text = []byte(strings.Trim(string(l.text), "="))
		}
		l.text = l.text[:1]
	case char == '+' || char == '-':
		t.kind = sign
		l.keep(1)
	case char == ':':
		t.kind = colon
		l.keep(1)
	case char != '[' && l.inName(char):
		t.kind = word
		l.scanName()
	default:
		t.kind = stray
		l.keep(1)
	}
	t.text = string(l.text)
	return t
}

// atLabel reports whether a name and a colon come next. A row's name may begin with a digit, though a variable's may not.
func (l *lexer) atLabel() bool {
	for ahead := range maxName {
		if char := l.peek(ahead); !l.inName(char) {
			return char == ':' || char == ' ' && l.peek(ahead+1) == ':'
		}
	}
	return false
}

func (l *lexer) scanNumber() {
	l.keepWhile(func(char byte) bool { return isDigit(char) || char == '.' })
	if l.peek(0)|' ' != 'e' {
		return
	}
	if after := l.peek(1); isDigit(after) || (after == '+' || after == '-') && isDigit(l.peek(2)) {
		l.keep(2)
		l.keepWhile(isDigit)
	}
}

// scanName lets an index in brackets hold signs and colons, as in x[a-1,6:30].
func (l *lexer) scanName() {
	depth := 0
	l.keepWhile(func(char byte) bool {
		depth += strings.Count("[(", string(char)) - strings.Count("])", string(char))
		return l.inName(char) || depth > 0 && (char == '-' || char == ':')
	})
}
