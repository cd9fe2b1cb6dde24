package instrument

import (
	"bytes"
	"errors"
	"fmt"
	"strconv"
)

func checksum(body []byte) (sum byte) {
	for _, c := range body {
		sum ^= c
	}
	return sum
}

// Sentence frames a body as NMEA 0183 does: "$", the body, "*", the XOR of the
// body's bytes in hex, and CR LF.
func Sentence(body string) []byte {
	return fmt.Appendf(nil, "$%s*%02X\r\n", body, checksum([]byte(body)))
}

// SentenceBody is the reverse of Sentence, for a line without its end. Noise
// before the "$" is passed over.
func SentenceBody(line []byte) ([]byte, error) {
	line = bytes.TrimSpace(line)
	start, end := bytes.LastIndexByte(line, '$'), len(line)-3
	if start < 0 || end <= start || line[end] != '*' {
		return nil, errors.New("not framed by $ and a checksum")
	}
	body := line[start+1 : end]
	if sum, err := strconv.ParseUint(string(line[end+1:]), 16, 8); err != nil || byte(sum) != checksum(body) {
		return nil, errors.New("bad checksum")
	}
	return body, nil
}
