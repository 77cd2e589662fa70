package org.tapeloop.host;

import static org.tapeloop.host.Futures.await;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.tapeloop.scsi.sam.Opcode;

/** Asks a target port what logical units it has, and waits for the answers. */
final class Probe {
    private static final int INQUIRY_BYTES = 36;
    private static final int SERIAL_PAGE_BYTES = 255;
    private static final int PAGE_HEADER_BYTES = 4;
    private static final int LUN_BYTES = 8;
    private static final int MAX_LUNS = 256;
    private static final int LIST_BYTES = LUN_BYTES + MAX_LUNS * LUN_BYTES;
    private static final int QUALIFIER = 0xE0;

    /** A SCSI-2 target has at most eight LUNs. Each is tried when REPORT LUNS is unknown or meets a reservation. */
    private static final int SCSI_2_LUNS = 8;

    private static final Operation REPORT_LUNS = Operation.of(Opcode.REPORT_LUNS, "00 00 000000 %08X 00 00", LIST_BYTES)
            .returning(LIST_BYTES);
    private static final Operation INQUIRY =
            Operation.of(Opcode.INQUIRY, "00 00 %04X 00", INQUIRY_BYTES).returning(INQUIRY_BYTES);
    private static final Operation SERIAL_NUMBER =
            Operation.of(Opcode.INQUIRY, "01 80 %04X 00", SERIAL_PAGE_BYTES).returning(SERIAL_PAGE_BYTES);

    private Probe() {}

    static List<Device> unitsOf(Device.Target target) throws IOException {
        List<Device> devices = new ArrayList<>();
        for (int lun : lunsOf(target)) {
            UnitClient unit = client(target, lun);
            ResponseData standard = await(unit.optionalReport(INQUIRY)).orElse(null);
            if (standard != null && !standard.has(0, QUALIFIER)) {
                String serial = await(unit.optionalReport(SERIAL_NUMBER))
                        .map(page -> page.text(PAGE_HEADER_BYTES, page.u16(2)))
                        .orElse("");
                devices.add(new Device(
                        target,
                        lun,
                        standard.u8(0),
                        standard.text(8, 8),
                        standard.text(16, 16),
                        standard.text(32, 4),
                        serial));
            }
        }
        return devices;
    }

    /** Only the LUNs in single-level addressing, which are all that a tape library has. */
    private static int[] lunsOf(Device.Target target) throws IOException {
        ResponseData list = await(client(target, 0).optionalReport(REPORT_LUNS)).orElse(null);
        if (list == null) {
            return IntStream.range(0, SCSI_2_LUNS).toArray();
        }
        int end = Math.min(list.length(), LUN_BYTES + list.u24(1));
        return IntStream.iterate(LUN_BYTES, at -> at + LUN_BYTES <= end, at -> at + LUN_BYTES)
                .map(list::u16)
                .filter(lun -> lun < MAX_LUNS)
                .distinct()
                .sorted()
                .toArray();
    }

    private static UnitClient client(Device.Target target, int lun) {
        return target.client(lun, "port " + target.portName());
    }
}
