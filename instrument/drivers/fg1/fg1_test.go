package fg1_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"fieldgauge/instrument"
	"fieldgauge/instrument/drivers/fg1"
	"fieldgauge/instrument/drivertest"
)

// frames is a second of a controller whose wheel pulses every 90 ms, from a clock and a count.
func frames(ms, count uint32) (chunks []drivertest.Chunk) {
	for t := uint32(20); t <= 1000; t += 20 {
		line := instrument.Sentence(fmt.Sprintf("TEL,%d,400,%d,%d,7,0,12600,-1500,512,0,0", ms+t, count+t/90, ms+t/90*90))
		chunks = append(chunks, drivertest.Chunk{After: 20 * time.Millisecond, Data: string(line)})
	}
	return chunks
}

func play(chunks ...drivertest.Chunk) (*drivertest.Sink, *fg1.Driver, *drivertest.Wire) {
	driver, wire := fg1.New(), &drivertest.Wire{Chunks: chunks}
	return new(drivertest.Sink).Play(driver, wire), driver, wire
}

func TestSpeedComesFromTheTimeBetweenPulsesAcrossAWrap(t *testing.T) {
	sink, driver, wire := play(frames(math.MaxUint32-500, math.MaxUint32-4)...)
	for _, speed := range sink.Column("speed")[10:] {
		if speed != 1.6 { // 1/0.09 Hz at 25 pulses a metre
			t.Fatalf("speeds %v", sink.Column("speed"))
		}
	}
	times := sink.Batch.Times
	if f := driver.Feedback(); f.Wheel.Count != 11 || f.Amps != -1.5 || f.Duty != 0.4 || times[49]-times[0] != 980*time.Millisecond || wire.Sent[0] != "$ID*0D\r\n" {
		t.Errorf("%+v over %v, after sending %q", f, times[49]-times[0], wire.Sent)
	}
}

func TestACorruptFrameMovesNoTotal(t *testing.T) {
	chunks := frames(5000, 100)
	chunks[10].Data = strings.Replace(chunks[10].Data, ",400,", ",900,", 1)
	chunks[20].Data = string(instrument.Sentence("TEL,5420,400,99999999,5400,7,0,12600,0,0,0,0"))
	chunks[30].Data = string(instrument.Sentence("TEL,5620,1001,106,5540,7,0,12600,0,0,0,0"))
	chunks[40].Data = "\x00\xff$TEL,58" + chunks[40].Data
	sink, driver, _ := play(chunks...)
	if driver.Feedback().Wheel.Count != 11 || len(sink.Rejected) != 3 || slices.Max(sink.Column("duty")) != 40 || len(sink.Notices) > 0 {
		t.Errorf("%+v, rejecting %q", driver.Feedback(), sink.Rejected)
	}
}

func TestARebootIsNoticedAndAddsNothing(t *testing.T) {
	_, steady, _ := play(frames(9000, 5000)...)
	sink, driver, _ := play(slices.Concat(frames(9000, 5000), frames(0, 0))...)
	if f := driver.Feedback(); f.Wheel.Count != 22 || f.Starts == steady.Feedback().Starts || len(sink.Notices) != 1 || sink.Batch.Len() != 100 || !slices.IsSorted(sink.Batch.Times) {
		t.Errorf("%+v, with notices %q", f, sink.Notices)
	}
}

func FuzzFrames(f *testing.F) {
	f.Add("TEL,5420,400,9,5400,7,0,12600,0,0,0,0", "TEL,5440,400,10,5430,7,0,12600,0,0,0,0")
	f.Fuzz(func(t *testing.T, first, second string) {
		sink, driver, _ := play(drivertest.Chunk{Data: string(instrument.Sentence(first)) + string(instrument.Sentence(second))})
		if f := driver.Feedback(); f.Duty > 1 || f.Duty < 0 || !(f.Wheel.Frequency >= 0) || math.IsInf(f.Wheel.Frequency, 0) || !slices.IsSorted(sink.Batch.Times) {
			t.Fatalf("%+v", f)
		}
	})
}
