package org.tapeloop.scsi.log;

import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.scsi.unit.Command;

/** The TapeAlert page, 2Eh: flags 1 to 64. A flag is cleared once it has been sent, so a host may read the header first. */
public final class TapeAlert implements LogPage {
    public static final int PAGE_CODE = 0x2E;

    private static final int FLAGS = 64;

    private final int control;
    private final BitSet raised = new BitSet();

    /** {@code control} is the control byte of every parameter. */
    public TapeAlert(int control) {
        this.control = control;
    }

    public void raise(int flag) {
        raised.set(Objects.checkIndex(flag - 1, FLAGS) + 1);
    }

    public void clear(int flag) {
        raised.clear(flag);
    }

    public void clear() {
        raised.clear();
    }

    /** The raised flags, with flag 1 in bit 0. They stay raised. */
    public long flags() {
        return raised.stream().mapToLong(flag -> 1L << (flag - 1)).sum();
    }

    /** The same as the eight bytes of the TapeAlert response page and of the cartridge attribute, with flag 1 first. */
    public byte[] bitmap() {
        return Bytes.number(Long.reverse(flags()), Long.BYTES);
    }

    @Override
    public List<LogParameter> parameters(Command command) {
        return IntStream.rangeClosed(1, FLAGS)
                .mapToObj(flag -> LogParameter.counter(flag, control, 1, raised.get(flag) ? 1 : 0))
                .toList();
    }

    @Override
    public void sent(Command command, LogParameter parameter) {
        raised.clear(parameter.code());
    }
}
