package org.tapeloop.adapter.isp;

import java.util.Arrays;
import java.util.function.Consumer;

/** One mailbox command: the 16-bit registers that the driver wrote, and those of the answer. */
final class Mailbox {
    static final int COMPLETE = 0x4000;
    static final int INVALID_COMMAND = 0x4001;
    static final int HOST_INTERFACE_ERROR = 0x4002;
    static final int COMMAND_ERROR = 0x4005;
    static final int PARAMETER_ERROR = 0x4006;
    static final int NOT_LOGGED_IN = 0x400A;

    /** In mailbox 1 of a command error. */
    static final int NO_LINK = 0x01;

    static final int NOT_READY = 0x07;

    private final int[] in;
    private final int[] out = new int[Registers.MAILBOXES];
    private final Consumer<int[]> reply;

    Mailbox(int[] in, Consumer<int[]> reply) {
        this.in = Arrays.copyOf(in, Registers.MAILBOXES);
        this.reply = reply;
    }

    int get(int index) {
        return in[index];
    }

    /** The address in the guest's memory that mailboxes 6, 7, 2 and 3 spell, from its highest bits down. */
    long address() {
        return (long) in[6] << 48 | (long) in[7] << 32 | (long) in[2] << 16 | in[3];
    }

    /** Sets outgoing mailboxes, from {@code first} on. */
    Mailbox set(int first, int... values) {
        for (int i = 0; i < values.length; i++) {
            out[first + i] = values[i] & 0xFFFF;
        }
        return this;
    }

    void complete() {
        end(COMPLETE);
    }

    void fail(int subcode) {
        set(1, subcode).end(COMMAND_ERROR);
    }

    void end(int status) {
        out[0] = status;
        reply.accept(out);
    }
}
