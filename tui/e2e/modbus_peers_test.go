//go:build linux && peers

package e2e

import (
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
)

// pymodbusServer serves a DYN-200's registers at address 1, and at address 7
// values that pymodbus itself encodes. It makes a file once it has the port.
const pymodbusServer = `
import asyncio, pathlib, sys
from pymodbus.constants import Endian
from pymodbus.datastore import ModbusSequentialDataBlock, ModbusServerContext, ModbusSlaveContext
from pymodbus.framer.rtu_framer import ModbusRtuFramer
from pymodbus.payload import BinaryPayloadBuilder
from pymodbus.server.async_io import ModbusSerialServer

def block(start: int, values: BinaryPayloadBuilder) -> ModbusSequentialDataBlock:
    return ModbusSequentialDataBlock(start, values.to_registers())

async def main(port: str, ready: str) -> None:
    sensor = BinaryPayloadBuilder(byteorder=Endian.Big, wordorder=Endian.Big)
    for value in (-1234, 5400, 698, 0, 2):
        sensor.add_32bit_int(value)
    meter = BinaryPayloadBuilder(byteorder=Endian.Big, wordorder=Endian.Little)
    meter.add_32bit_float(3.14)
    meter.add_16bit_int(-250)
    meter.add_32bit_uint(4000000000)
    meter.add_32bit_float(float("nan"))
    context = ModbusServerContext(single=False, slaves={
        1: ModbusSlaveContext(hr=block(0, sensor), zero_mode=True),
        7: ModbusSlaveContext(ir=block(100, meter), zero_mode=True),
    })
    server = ModbusSerialServer(context, ModbusRtuFramer, port=port, baudrate=38400, ignore_missing_slaves=True)
    await server.start()
    pathlib.Path(ready).touch()
    await server.serve_forever()

asyncio.run(main(sys.argv[1], sys.argv[2]))
`

// pymodbus starts the server behind a pair of pseudo-terminals, and returns the free one.
func (u *user) pymodbus() (port string) {
	await := func(name string) {
		if !eventually(func() bool { _, err := os.Stat(u.path(name)); return err == nil }) {
			log, _ := os.ReadFile(u.path("pymodbus.log"))
			u.t.Fatalf("%s did not appear: %s", name, log)
		}
	}
	socat := exec.Command("socat", "pty,raw,echo=0,link=bus", "pty,raw,echo=0,link=server")
	socat.Dir = u.home
	u.background(socat)
	await("bus")
	await("server")
	log, err := os.Create(u.path("pymodbus.log"))
	check(u.t, err)
	defer log.Close()
	server := exec.Command("/usr/bin/python3", "-c", pymodbusServer, u.path("server"), u.path("ready"))
	server.Stderr = log
	u.background(server)
	await("ready")
	return u.path("bus")
}

// wantOnly fails unless all that an export's column holds is one text; "" for nothing.
func wantOnly(t *testing.T, rows [][]string, heading, want string) {
	t.Helper()
	column, values := slices.Index(rows[0], heading), []string{}
	if column < 0 {
		t.Fatalf("no %s in %q", heading, rows[0])
	}
	for _, row := range rows[1:] {
		if row[column] != "" {
			values = append(values, row[column])
		}
	}
	if got := strings.Join(slices.Compact(values), " "); got != want {
		t.Errorf("%s: got %q, want %q", heading, got, want)
	}
}

func TestPeerPymodbusServesADYN200(t *testing.T) {
	u := newUser(t)
	u.run("record", "--port", u.pymodbus(), "--driver", "dyn200", "--samples", "50", "--for", "30s", "--out", "run.db")
	rows := u.export("run.db")
	if len(rows) != 51 {
		t.Errorf("%d rows", len(rows)-1)
	}
	wantOnly(t, rows, "torque (N·m)", "-12.34")
	wantOnly(t, rows, "speed (rpm)", "540.0")
}

func TestPeerPymodbusServesARegisterMap(t *testing.T) {
	u := newUser(t)
	u.write("bus.toml", `[[link]]
port = "`+u.pymodbus()+`"
baud = 38400
driver = "modbus"
[link.modbus]
device = 7
rate = "50Hz"
timeout = "500ms"
register = [
  {name = "torque", device = 1, address = 0, type = "int32", scale = 0.01, unit = "N.m"},
  {name = "pressure", function = 4, address = 100, type = "float32", word_order = "low_first", unit = "bar"},
  {name = "level", function = 4, address = 102, type = "int16", scale = 0.01, unit = "m"},
  {name = "total", function = 4, address = 103, type = "uint32", word_order = "low_first"},
  {name = "unset", function = 4, address = 105, type = "float32", word_order = "low_first"},
  {name = "refused", function = 4, address = 900},
]
`)
	stdout, stderr, status := u.try("", "record", "--rig", "bus.toml", "--samples", "40", "--for", "30s", "--out", "run.db")
	if status != 0 || !strings.Contains(stdout+stderr, "it has no such register") {
		t.Errorf("exit %d: %s%s", status, stdout, stderr)
	}
	rows := u.export("run.db")
	for heading, want := range map[string]string{"torque (N·m)": "-12.34", "pressure (bar)": "3.14", "level (m)": "-2.50", "total": "4000000000", "unset": "", "refused": ""} {
		wantOnly(t, rows, heading, want)
	}
}
