package org.tapeloop.adapter;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;

/**
 * Plays a guest's driver, with the register accesses that Linux makes for each command and interrupt. Its offsets are
 * literal numbers, and it shares no code with the adapter.
 */
final class Driver {
    /** Offsets in the guest's memory. */
    static final int BUFFER = 0x1000;

    static final int REPLY = 0x9000;
    static final int REQUESTS = 0x20000;
    static final int RESPONSES = 0x30000;
    static final int DATA = 0x100000;
    static final int REQUEST_ENTRIES = 512;
    static final int RESPONSE_ENTRIES = 16;

    private static final Duration LIMIT = Duration.ofMinutes(2);

    /** A port as commands name it. */
    record Target(int handle, int portId) {}

    /** Each event so far, as its first three mailboxes in hexadecimal. */
    final List<String> events = new ArrayList<>();

    /** The handles of the answers so far. */
    final List<Integer> answered = new ArrayList<>();

    final ByteBuf memory;
    private final Guest guest;
    private final Map<Integer, ByteBuf> answers = new HashMap<>();
    private ByteBuf lastAnswer;
    private int[] completion;
    private int requestIn;
    private int responseOut;
    private int lastHandle;

    Driver(Guest guest) {
        this.guest = guest;
        memory = guest.memory();
    }

    int flash(int word) {
        guest.write(0x00, 4, 0x7FF00000 + word);
        return guest.read(0x04, 4);
    }

    /** Resets the chip, and writes a control block from the NVRAM at offset zero. */
    ByteBuf reset() {
        guest.write(0x08, 4, 0x10031);
        guest.write(0x0C, 4, 8);
        requestIn = 0;
        responseOut = 0;
        ByteBuf block = memory.slice(0, 128).setZero(0, 128);
        for (int word = 0; word < 7; word++) {
            block.setIntLE(4 * word, flash(0x48082 + word));
        }
        block.setShortLE(36, RESPONSE_ENTRIES).setShortLE(38, REQUEST_ENTRIES);
        block.setLongLE(44, Guest.BASE + REQUESTS).setLongLE(52, Guest.BASE + RESPONSES);
        return block.setIntLE(92, flash(0x4808B)).setIntLE(96, flash(0x4808C));
    }

    /** Starts the firmware, and waits until its port is ready. */
    Driver start() {
        reset();
        withBuffer(0x60, 0, 0, 0);
        awaitEvent("8014 ffff 0006");
        return this;
    }

    int[] mailbox(int... values) {
        for (int index = 0; index < values.length; index++) {
            guest.write(0x80 + 2 * index, 2, values[index]);
        }
        completion = null;
        guest.write(0x48, 4, 0x50000000);
        until(() -> completion != null);
        return completion;
    }

    /** A mailbox command with a buffer at this offset, and these values in mailboxes 1 and 8. */
    int[] withBuffer(int code, int first, int offset, int eighth) {
        long address = Guest.BASE + offset;
        return mailbox(
                code,
                first,
                (int) (address >> 16),
                (int) address,
                0,
                0,
                (int) (address >> 48),
                (int) (address >> 32),
                eighth,
                0,
                0);
    }

    static ByteBuf entry(int type) {
        return Unpooled.buffer(64).writeZero(64).setByte(0, type).setByte(1, 1);
    }

    /** Gives the request a new handle, queues it, and returns the handle. */
    int submit(ByteBuf entries) {
        entries.setIntLE(4, ++lastHandle);
        for (int at = 0; at < entries.writerIndex(); at += 64) {
            memory.setBytes(REQUESTS + 64 * requestIn, entries, at, 64);
            requestIn = (requestIn + 1) % REQUEST_ENTRIES;
        }
        guest.write(0x1C, 4, requestIn);
        return lastHandle;
    }

    int lastHandle() {
        return lastHandle;
    }

    ByteBuf await(int handle) {
        until(() -> answers.containsKey(handle));
        return answers.remove(handle);
    }

    ByteBuf run(ByteBuf entries) {
        return await(submit(entries));
    }

    /** Command type 7, with its data at {@link #DATA} in segments of this size. Direction 1 writes, and 2 reads. */
    static ByteBuf command(Target target, String cdb, int direction, int bytes, int segmentBytes) {
        ByteBuf entries = entry(0x18).setShortLE(8, target.handle).setShortLE(24, direction);
        ByteBuf wire = Unpooled.buffer(16)
                .writeZero(16)
                .setBytes(0, HexFormat.ofDelimiter(" ").parseHex(cdb));
        for (int at = 0; at < 16; at += 4) {
            entries.setIntLE(28 + at, wire.getInt(at));
        }
        entries.setIntLE(44, bytes).setMediumLE(48, target.portId).writerIndex(52);
        int segments = 0;
        for (int offset = 0; offset < bytes; offset += segmentBytes, segments++) {
            if (entries.writerIndex() % 64 == 0) {
                entries.writeIntLE(0x010A);
            }
            entries.writeLongLE(Guest.BASE + DATA + offset).writeIntLE(Math.min(segmentBytes, bytes - offset));
        }
        entries.writeZero(-entries.writerIndex() & 63);
        return entries.setByte(1, entries.writerIndex() / 64).setShortLE(12, segments);
    }

    ByteBuf run(Target target, String cdb) {
        return run(command(target, cdb, 0, 0, 1));
    }

    /** READ(6) or WRITE(6) of one block. */
    static ByteBuf transfer(Target target, boolean write, int bytes) {
        String cdb =
                "%s 00 %02x %02x %02x 00".formatted(write ? "0a" : "08", bytes >> 16, bytes >> 8 & 0xFF, bytes & 0xFF);
        return command(target, cdb, write ? 1 : 2, bytes, bytes > 4 << 20 ? 65536 : 4096);
    }

    static ByteBuf login(int handle, int portId, int flags) {
        return entry(0x52).setShortLE(10, handle).setShortLE(12, flags).setMediumLE(16, portId);
    }

    /** A CT or ELS pass-through whose payload is at {@link #BUFFER}, and whose reply goes to {@link #REPLY}. */
    ByteBuf passThrough(int type, Target target, String payload, int replyBytes) {
        byte[] bytes = HexFormat.of().parseHex(payload.replace(" ", ""));
        memory.setBytes(BUFFER, bytes);
        return entry(type)
                .setShortLE(10, target.handle)
                .setShortLE(12, 1)
                .setShortLE(20, 1)
                .setMediumLE(24, type == 0x53 ? target.portId : 0)
                .setIntLE(32, replyBytes)
                .setIntLE(36, bytes.length)
                .setLongLE(40, Guest.BASE + BUFFER)
                .setIntLE(48, bytes.length)
                .setLongLE(52, Guest.BASE + REPLY)
                .setIntLE(60, replyBytes);
    }

    /** Finds a port as Linux does: in the adapter's list on a private loop, and by the name server on a fabric. */
    Target find(long portName) {
        if (mailbox(0x20)[6] != 0) {
            run(login(0x7FC, 0xFFFFFC, 0x30));
            run(passThrough(
                    0x29, new Target(0x7FC, 0), "01000000 fc020000 01210000 00000000 %016x".formatted(portName), 20));
            int portId = memory.getUnsignedMedium(REPLY + 17);
            int handle = (int) (portName & 0xFF);
            ByteBuf answer = run(login(handle, portId, 0x10));
            return new Target(answer.getIntLE(20) == 0x1A ? answer.getIntLE(24) : handle, portId);
        }
        int count = withBuffer(0x7C, 0, BUFFER, 0)[1];
        for (int index = 0; index < count; index++) {
            int handle = memory.getUnsignedShortLE(BUFFER + 8 * index + 4);
            withBuffer(0x64, handle, REPLY, 0);
            if (memory.getLong(REPLY + 24) == portName) {
                return new Target(handle, memory.getUnsignedMedium(REPLY + 8));
            }
        }
        throw new AssertionError("%016x is not in the list".formatted(portName));
    }

    /** Waits for this event, and forgets it and those before it. */
    void awaitEvent(String event) {
        until(() -> events.contains(event));
        events.subList(0, events.indexOf(event) + 1).clear();
    }

    /** Takes interrupts until none has come for this long. */
    void idle(Duration time) {
        while (guest.awaitInterrupt(time)) {
            serve();
        }
    }

    private void until(BooleanSupplier done) {
        while (!done.getAsBoolean()) {
            if (!guest.awaitInterrupt(LIMIT)) {
                throw new AssertionError("no interrupt came after " + events);
            }
            serve();
        }
    }

    private void serve() {
        int status = guest.read(0x44, 4);
        if ((status & 0x8000) == 0) {
            return;
        }
        if ((status & 0xFF) == 0x13) {
            takeResponses();
        } else if ((status & 0xFF) == 0x12) {
            events.add("%04x %04x %04x".formatted(status >>> 16, guest.read(0x82, 2), guest.read(0x84, 2)));
        } else {
            completion = new int[12];
            for (int index = 0; index < completion.length; index++) {
                completion[index] = guest.read(0x80 + 2 * index, 2);
            }
        }
        guest.write(0x48, 4, 0xA0000000);
    }

    private void takeResponses() {
        for (int in = guest.read(0x24, 4); responseOut != in; responseOut = (responseOut + 1) % RESPONSE_ENTRIES) {
            ByteBuf entry = memory.slice(RESPONSES + 64 * responseOut, 64);
            if (entry.getByte(0) != 0x10) {
                lastAnswer = Unpooled.buffer(64);
                answers.put(entry.getIntLE(4), lastAnswer);
                answered.add(entry.getIntLE(4));
            }
            lastAnswer.writeBytes(entry);
        }
        guest.write(0x28, 4, responseOut);
    }
}
