package org.tapeloop.iscsi;

import io.netty.buffer.Unpooled;
import java.util.Optional;
import java.util.OptionalInt;
import org.tapeloop.iscsi.Header.Field;
import org.tapeloop.scsi.sam.Completion;
import org.tapeloop.scsi.sam.Opcode;
import org.tapeloop.scsi.sense.Asc;
import org.tapeloop.scsi.sense.SenseKey;
import org.tapeloop.scsi.sense.SenseParser;

/**
 * A unit attention 6/29/xx, for a reset or a lost session, that the initiator has yet to acknowledge. A unit reports it
 * once, but a host that reconnects may send several commands again at once. So all that were sent before the host could
 * know get the same answer, and none of them runs a second time.
 */
final class ResetNotice {
    private final byte[] sense;

    /** Of the status that reports it. Empty while that status waits for the data of its write. */
    private OptionalInt statSn = OptionalInt.empty();

    private ResetNotice(byte[] sense) {
        this.sense = sense;
    }

    /** Empty if the command ended in any other way. */
    static Optional<ResetNotice> in(Completion completion) {
        return SenseParser.parse(completion.sense())
                .filter(sense -> sense.key() == SenseKey.UNIT_ATTENTION
                        && sense.additional().asc() == Asc.POWER_ON_OR_RESET_OCCURRED.asc())
                .map(sense -> new ResetNotice(completion.sense()));
    }

    void sentWith(int number) {
        statSn = OptionalInt.of(number);
    }

    boolean isAcknowledgedBy(Header command) {
        return statSn.isPresent() && command.get(Field.EXP_STAT_SN) - statSn.getAsInt() > 0;
    }

    /** SAM lets three commands pass a unit attention. */
    static boolean stops(IscsiTask task) {
        return !Opcode.isAny(task.cdb(), Opcode.INQUIRY, Opcode.REPORT_LUNS, Opcode.REQUEST_SENSE);
    }

    Completion refusal() {
        return Completion.checkCondition(sense, Unpooled.EMPTY_BUFFER);
    }
}
