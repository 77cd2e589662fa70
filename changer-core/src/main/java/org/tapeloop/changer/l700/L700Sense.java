package org.tapeloop.changer.l700;

import java.util.Arrays;
import java.util.List;
import org.tapeloop.scsi.sense.AdditionalSense;
import org.tapeloop.scsi.sense.Asc;
import org.tapeloop.scsi.sense.FieldPointer;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.sense.SenseFormat;
import org.tapeloop.scsi.sense.SenseKey;

/** The library's own additional sense codes, and its sense data (table 6-74). */
enum L700Sense implements AdditionalSense {
    MAINTENANCE_MODE(0x0481),
    GENERAL_HARDWARE_ERROR(0x4001),
    TAPE_DRIVE_ERROR(0x4002),
    CAP_ERROR(0x4003),
    PTP_LEFT_IN_SOURCE(0x1580),
    PTP_MOVED_TO_IN_TRANSIT_CELL(0x1581),
    SHORT_FCP_DL(0x4B80);

    static final SenseFormat FORMAT = new SenseFormat() {
        @Override
        public byte[] encode(Sense sense) {
            return L700Sense.encode(sense);
        }

        /** Table 5-20. */
        @Override
        public byte[] withStatus(byte[] encoded) {
            byte[] longer = Arrays.copyOf(encoded, FCP_SENSE_BYTES);
            longer[ADDITIONAL_LENGTH] = FCP_ADDITIONAL_BYTES;
            return longer;
        }
    };

    private static final int ADDITIONAL_LENGTH = 7;
    private static final int FCP_SENSE_BYTES = 28;
    private static final byte FCP_ADDITIONAL_BYTES = 16;

    private static final SenseFormat FIXED = SenseFormat.fixed(20);

    /** The codes that table 6-78 gives a field pointer. */
    private static final List<Asc> POINTED = List.of(
            Asc.PARAMETER_LIST_LENGTH_ERROR,
            Asc.INVALID_COMMAND_OPERATION_CODE,
            Asc.INVALID_FIELD_IN_CDB,
            Asc.INVALID_FIELD_IN_PARAMETER_LIST,
            Asc.SAVING_PARAMETERS_NOT_SUPPORTED);

    private final int code;

    L700Sense(int code) {
        this.code = code;
    }

    @Override
    public int code() {
        return code;
    }

    Sense hardwareError() {
        return SenseKey.HARDWARE_ERROR.with(this);
    }

    private static byte[] encode(Sense sense) {
        if (sense.is(Asc.INSUFFICIENT_REGISTRATION_RESOURCES)) {
            return encode(Sense.illegalRequest(Asc.INSUFFICIENT_RESERVATION_RESOURCES)); // the table has only this one
        }
        FieldPointer pointer = sense.pointer();
        return FIXED.encode(
                sense.at(pointer != null && POINTED.stream().anyMatch(sense::is) ? pointer.withoutBit() : null));
    }
}
