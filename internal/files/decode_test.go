package files

import (
	"bytes"
	"strings"
	"testing"
	"unicode/utf8"
)

func TestDecodeReadsTextAsPeopleSaveIt(t *testing.T) {
	for name, data := range map[string]string{
		"UTF-8":             "a\né\n",
		"CRLF":              "a\r\né\r\n",
		"CR":                "a\ré\r",
		"mark":              "\ufeffa\né\n",
		"joined files":      "\ufeffa\n\ufeffé\n",
		"UTF-16LE":          "\xff\xfea\x00\r\x00\n\x00\xe9\x00\n\x00",
		"UTF-16BE":          "\xfe\xff\x00a\x00\n\x00\xe9\x00\n",
		"UTF-16LE, no mark": "a\x00\n\x00\xe9\x00\n\x00",
		"UTF-16BE, no mark": "\x00a\x00\n\x00\xe9\x00\n",
	} {
		if text, err := Decode("f", []byte(data)); err != nil || string(text) != "a\né\n" {
			t.Errorf("%s: got %q, %v", name, text, err)
		}
	}
}

func TestDecodeRefusesWhatIsNotText(t *testing.T) {
	for data, want := range map[string]string{
		"a\n\xe9\n":                     "f:2: this is not UTF-8",
		"ab\n\x00":                      "f:2: this is not UTF-8",
		"\xff\xfea\x00\n\x00b":          "f:2: this is not UTF-8",
		"\xff\xfe\x00\xd8a\x00":         "f:1: this is not UTF-8",
		"\xff\xfe\x00\x00a\x00\x00\x00": "f:1: this is not UTF-8",
		"\x1f\x8b\x08\x00":              "f: this is a gzip file",
	} {
		if _, err := Decode("f", []byte(data)); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", data, err, want)
		}
	}
}

func FuzzDecode(f *testing.F) {
	f.Add([]byte("\ufeffa\r\nb"))
	f.Add([]byte("\xff\xfea\x00\n\x00"))
	f.Fuzz(func(t *testing.T, data []byte) {
		text, err := Decode("f", data)
		if err == nil && (!utf8.Valid(text) || bytes.ContainsAny(text, "\r\x00") || bytes.HasPrefix(text, []byte("\ufeff"))) {
			t.Fatalf("got %q", text)
		}
	})
}
