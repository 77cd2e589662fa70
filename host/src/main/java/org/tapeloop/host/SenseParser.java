package org.tapeloop.host;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.Stream;
import org.tapeloop.scsi.sense.Asc;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.sense.SenseKey;

/** Reads what a client acts on from fixed-format sense data, which is what a device sends unless asked otherwise. */
final class SenseParser {
    private static final int CURRENT = 0x70;
    private static final int DEFERRED = 0x71;
    private static final int VALID = 0x80;
    private static final int KEY = 2;
    private static final int INFORMATION = 3;
    private static final int ASC = 12;
    private static final int BYTES = 14;
    private static final Map<Sense.Flag, Integer> FLAGS =
            Map.of(Sense.Flag.FILEMARK, 0x80, Sense.Flag.EOM, 0x40, Sense.Flag.ILI, 0x20);

    private SenseParser() {}

    /** Any other format comes out as VENDOR SPECIFIC, which every client takes for a failure. */
    static Sense parse(byte[] bytes) {
        ByteBuffer in = ByteBuffer.wrap(Arrays.copyOf(bytes, BYTES));
        int responseCode = in.get(0) & (VALID - 1);
        if (responseCode != CURRENT && responseCode != DEFERRED) {
            return SenseKey.VENDOR_SPECIFIC.with(Asc.NO_ADDITIONAL_SENSE_INFORMATION);
        }
        Sense sense = Stream.of(SenseKey.values())
                .filter(key -> key.code() == (in.get(KEY) & 0x0F))
                .findFirst()
                .orElseThrow()
                .with(() -> in.getChar(ASC));
        for (Map.Entry<Sense.Flag, Integer> flag : FLAGS.entrySet()) {
            if ((in.get(KEY) & flag.getValue()) != 0) {
                sense = sense.with(flag.getKey());
            }
        }
        if (responseCode == DEFERRED) {
            sense = sense.with(Sense.Flag.DEFERRED);
        }
        return (in.get(0) & VALID) != 0 ? sense.withInformation(in.getInt(INFORMATION)) : sense;
    }
}
