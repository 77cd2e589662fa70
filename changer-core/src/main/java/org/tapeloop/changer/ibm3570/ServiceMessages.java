package org.tapeloop.changer.ibm3570;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.tapeloop.changer.Changer;
import org.tapeloop.changer.operator.Condition;
import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.scsi.log.LogPage;
import org.tapeloop.scsi.log.LogParameter;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.sense.SenseKey;
import org.tapeloop.scsi.unit.Command;

/** The changer's log page 31h: a SIM for each kind of trouble that the library has had, of which LOG SENSE takes the oldest. */
final class ServiceMessages implements LogPage {
    static final int PAGE_CODE = 0x31;

    private static final int CONTROL = 0x61;
    private static final int VALUE_BYTES = 64;

    private final Changer changer;

    /** Each condition waits at most once. */
    private final Set<Condition> waiting = new LinkedHashSet<>();

    ServiceMessages(Changer changer) {
        this.changer = changer;
        changer.unit().automation().offer(ServiceMessages.class, this);
        changer.onTrouble(trouble -> {
            if (Ibm3570Conditions.TABLE.contains(trouble.condition())) {
                waiting.add(trouble.condition());
            }
        });
    }

    /** For the sense data, whose format is fixed before the changer has its pages. */
    static boolean isWaitingAt(Changer changer) {
        return changer.unit()
                .automation()
                .find(ServiceMessages.class)
                .filter(messages -> !messages.waiting.isEmpty())
                .isPresent();
    }

    @Override
    public List<LogParameter> parameters(Command command) {
        return List.of(LogParameter.of(
                0, CONTROL, waiting.stream().findFirst().map(this::sim).orElse(new byte[VALUE_BYTES])));
    }

    @Override
    public void sent(Command command, LogParameter parameter) {
        waiting.stream().findFirst().ifPresent(waiting::remove);
    }

    /** Message 42 if moves fail, and otherwise 41. The fault symptom code is the ASC and ASCQ, as the drive's is. */
    private byte[] sim(Condition condition) {
        Optional<Sense> error = condition
                .sense(Condition.Effect.STOP)
                .or(() -> condition.sense(Condition.Effect.PUT))
                .filter(sense -> sense.key() != SenseKey.RECOVERED_ERROR);
        int symptom = error.map(sense -> sense.additional().code()).orElse(0);
        return Bytes.concat(
                Bytes.number(1, 1),
                new byte[7],
                Bytes.ascii(LibraryStatus.revision(changer), 4),
                Bytes.ascii(error.isPresent() ? "42" : "41", 2),
                new byte[2],
                Bytes.ascii(error.isPresent() ? "412" : "411", 3),
                new byte[3],
                Bytes.ascii("0000%04X%04X8000IBM13-".formatted(symptom, symptom), 22),
                Bytes.ascii(changer.serialNumber(), 12),
                Bytes.ascii(changer.plan().product(), 8));
    }
}
