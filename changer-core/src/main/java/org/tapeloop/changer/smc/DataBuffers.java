package org.tapeloop.changer.smc;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;
import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sense.AdditionalSense;
import org.tapeloop.scsi.sense.CheckCondition;
import org.tapeloop.scsi.unit.Command;

/** READ BUFFER in its data and descriptor modes, and WRITE BUFFER in its data mode. The model checks the mode. */
public final class DataBuffers {
    public static final int DATA_MODE = 0b010;
    public static final int DESCRIPTOR_MODE = 0b011;

    private static final int BUFFER_ID = 2;
    private static final int OFFSET = 3;
    private static final int LENGTH = 6;
    private static final int DESCRIPTOR_BYTES = 4;

    private record Buffer(int capacity, Supplier<byte[]> content, boolean padded, boolean writable) {}

    private final Map<Integer, Buffer> buffers = new HashMap<>();
    private final AdditionalSense readOnly;

    /** {@code readOnly} is the code for a write to a buffer that takes none. */
    public DataBuffers(AdditionalSense readOnly) {
        this.readOnly = readOnly;
    }

    /** Adds a buffer that hosts read. It holds what {@code content} gives at the time, up to its capacity. */
    public DataBuffers report(int id, int capacity, Supplier<byte[]> content) {
        buffers.put(id, new Buffer(capacity, content, false, false));
        return this;
    }

    /** As {@link #report}, with zeros from the end of the content to the capacity. */
    public DataBuffers padded(int id, int capacity, Supplier<byte[]> content) {
        buffers.put(id, new Buffer(capacity, content, true, false));
        return this;
    }

    /** Adds a buffer that gives back what hosts have written. */
    public DataBuffers scratch(int id, int capacity) {
        byte[] content = new byte[capacity];
        buffers.put(id, new Buffer(capacity, () -> content, false, true));
        return this;
    }

    /** The descriptor mode. An unknown buffer's is all zeros. */
    public void describe(Command command) {
        Cdb cdb = command.cdb();
        if (cdb.u24(OFFSET) != 0) {
            throw CheckCondition.invalidCdbField(OFFSET);
        }
        Buffer buffer = buffers.get(cdb.u8(BUFFER_ID));
        command.reply(Bytes.number(buffer == null ? 0 : buffer.capacity, DESCRIPTOR_BYTES), cdb.u24(LENGTH));
    }

    public void read(Command command) {
        Cdb cdb = command.cdb();
        Buffer buffer = named(cdb);
        byte[] content = buffer.content.get();
        int end = buffer.padded ? buffer.capacity : Math.min(content.length, buffer.capacity);
        int length = Math.min(cdb.u24(LENGTH), Math.max(0, end - cdb.u24(OFFSET)));
        int from = Math.min(cdb.u24(OFFSET), content.length);
        command.reply(Arrays.copyOfRange(content, from, from + length), length);
    }

    public void write(Command command) {
        Cdb cdb = command.cdb();
        Buffer buffer = named(cdb);
        int length = cdb.u24(LENGTH);
        if (!buffer.writable) {
            throw CheckCondition.illegalRequest(readOnly);
        }
        if (cdb.u24(OFFSET) + length > buffer.capacity) {
            throw CheckCondition.invalidCdbField(LENGTH);
        }
        command.receive(length, data -> {
            data.getBytes(data.readerIndex(), buffer.content.get(), cdb.u24(OFFSET), length);
            command.good();
        });
    }

    private Buffer named(Cdb cdb) {
        Buffer buffer = buffers.get(cdb.u8(BUFFER_ID));
        if (buffer == null) {
            throw CheckCondition.invalidCdbField(BUFFER_ID);
        }
        if (cdb.u24(OFFSET) > buffer.capacity) {
            throw CheckCondition.invalidCdbField(OFFSET);
        }
        return buffer;
    }
}
