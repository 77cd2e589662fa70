package org.tapeloop.changer.smc;

import java.nio.ByteBuffer;
import java.util.OptionalInt;
import org.tapeloop.changer.element.ElementStatus;
import org.tapeloop.changer.element.ElementType;
import org.tapeloop.scsi.sense.AdditionalSense;

/** Bytes 0 to 11 of an element descriptor, as SMC has them. Models adjust them. */
public final class DescriptorHead {
    private static final int BYTES = 12;
    private static final int FLAGS = 2;
    private static final int ASC = 4;
    private static final int SOURCE_VALID = 9;
    private static final int SOURCE = 10;

    private static final int FULL = 0x01;
    private static final int IMP_EXP = 0x02;
    private static final int EXCEPT = 0x04;
    private static final int ACCESS = 0x08;
    private static final int IN_AND_EX_ENABLED = 0x30;
    private static final int CMC = 0x40;
    private static final int SVALID = 0x80;

    private final ByteBuffer bytes = ByteBuffer.allocate(BYTES);

    public DescriptorHead(ElementStatus status) {
        ElementType type = status.element().type();
        bytes.putShort(0, (short) status.address());
        flag(FULL, status.isFull());
        access(type != ElementType.TRANSPORT
                && !status.is(ElementStatus.Mount.LOADED)
                && !status.open()
                && !status.blocked());
        if (status.exception() != null) {
            exception(status.exception());
        }
        if (type == ElementType.IMPORT_EXPORT) {
            flag(IN_AND_EX_ENABLED, true);
            imported(status.cartridge() != null && status.cartridge().source() == null);
        }
        source(status.sourceAddress());
    }

    public void access(boolean allowed) {
        flag(ACCESS, allowed);
    }

    /** The ImpExp bit. */
    public void imported(boolean byOperator) {
        flag(IMP_EXP, byOperator);
    }

    /** The CMC bit: the element leads to another changer. */
    public void connected() {
        flag(CMC, true);
    }

    public void exception(AdditionalSense code) {
        flag(EXCEPT, true);
        bytes.putShort(ASC, (short) code.code());
    }

    public void source(OptionalInt address) {
        bytes.put(SOURCE_VALID, (byte) (address.isPresent() ? SVALID : 0));
        bytes.putShort(SOURCE, (short) address.orElse(0));
    }

    public byte[] toByteArray() {
        return bytes.array().clone();
    }

    private void flag(int mask, boolean set) {
        bytes.put(FLAGS, (byte) (set ? bytes.get(FLAGS) | mask : bytes.get(FLAGS) & ~mask));
    }
}
