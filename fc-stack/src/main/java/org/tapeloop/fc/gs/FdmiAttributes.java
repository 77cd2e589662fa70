package org.tapeloop.fc.gs;

import io.netty.buffer.ByteBuf;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.frame.MalformedFrameException;

/**
 * The attribute block of an FDMI registration, as a view of its request. FDMI 2 has the same layout as FDMI 1 and more
 * types of attribute.
 *
 * <pre>
 * number of entries (4), and for each:   type (2)   length, these four bytes included (2)   value
 * </pre>
 */
public final class FdmiAttributes {
    /** Attributes of an HBA. */
    public static final int MODEL = 0x0004;

    public static final int DRIVER_VERSION = 0x0007;

    /** An attribute of a port. */
    public static final int HOST_NAME = 0x0006;

    private static final int ENTRY_HEADER_BYTES = 4;
    private static final int MAX_TEXT_BYTES = 256;

    private final Map<Integer, ByteBuf> values = new HashMap<>();

    private FdmiAttributes() {}

    /**
     * Reads the block at the reader index, and moves that past it. The last value may be cut short by the end of the
     * request, because libfc in Linux 6.1 sends four bytes fewer than it has filled in.
     */
    public static FdmiAttributes read(ByteBuf in) throws MalformedFrameException {
        MalformedFrameException.require(in, Integer.BYTES, "an attribute block");
        FdmiAttributes block = new FdmiAttributes();
        for (long left = in.readUnsignedInt(); left > 0; left--) {
            MalformedFrameException.require(in, ENTRY_HEADER_BYTES, "an attribute");
            int type = in.readUnsignedShort();
            int length = in.readUnsignedShort() - ENTRY_HEADER_BYTES;
            if (length < 0 || length > in.readableBytes() + Integer.BYTES) {
                throw new MalformedFrameException(Drop.MALFORMED, "an attribute with a wrong length");
            }
            block.values.put(type, in.readSlice(Math.min(length, in.readableBytes())));
        }
        return block;
    }

    /** The value as UTF-8, up to its first zero byte and to the 256 bytes that FDMI allows. Null if absent or blank. */
    public @Nullable String text(int type) {
        ByteBuf value = values.get(type);
        if (value == null) {
            return null;
        }
        int limit = Math.min(value.readableBytes(), MAX_TEXT_BYTES);
        int length = value.bytesBefore(limit, (byte) 0);
        String text = value.toString(0, length < 0 ? limit : length, StandardCharsets.UTF_8)
                .strip();
        return text.isEmpty() ? null : text;
    }
}
