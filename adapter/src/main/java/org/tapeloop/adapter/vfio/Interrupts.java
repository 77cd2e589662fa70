package org.tapeloop.adapter.vfio;

import io.netty.buffer.ByteBuf;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.BitSet;

/**
 * Signals INTx, MSI and MSI-X on the client's eventfds. The configuration space says which of them the guest has turned
 * on. An interrupt that cannot be signalled yet stays pending. The client masks single MSI-X vectors itself.
 */
final class Interrupts {
    // The indexes of linux/vfio.h. The last two are for errors and for asking to be unplugged, and are never signalled.
    static final int INDEXES = 5;
    private static final int INTX = 0;
    private static final int MSI = 1;
    private static final int MSI_X = 2;

    private static final int INFO_EVENTFD = 1;
    private static final int INFO_MASKABLE_AUTOMASKED = 2 | 4;

    private static final int DATA_NONE = 1;
    private static final int DATA_BOOL = 2;
    private static final int DATA_EVENTFD = 4;
    private static final int DATA = 7;
    private static final int ACTION_MASK = 8;
    private static final int ACTION_UNMASK = 16;
    private static final int ACTION_TRIGGER = 32;

    private static final int NONE = -1;

    private final ConfigSpace config;
    private final NativeBuffer pollfd = NativeBuffer.allocate(8);
    private final int[][] eventfds;
    private final BitSet msiXPending = new BitSet();
    private boolean msiPending;
    private boolean intxAsserted;
    private boolean intxMasked;

    Interrupts(ConfigSpace config, int msiXVectors) {
        this.config = config;
        // QEMU warns of a PCI Express device that has no error interrupt.
        eventfds = new int[][] {new int[1], new int[1], new int[msiXVectors], new int[1], new int[0]};
        for (int[] each : eventfds) {
            Arrays.fill(each, NONE);
        }
    }

    synchronized void raise(int vector) {
        if (config.msiXEnabled()) {
            if (vector >= 0 && vector < eventfds[MSI_X].length) {
                msiXPending.set(vector);
            }
        } else if (config.msiEnabled()) {
            msiPending = true;
        } else {
            intxAsserted = true;
        }
        deliver();
    }

    synchronized void lower() {
        intxAsserted = false;
    }

    /** Signals whatever is pending and no longer held back. */
    synchronized void deliver() {
        if (config.msiXEnabled()) {
            if (!config.msiXMasked()) {
                for (int vector = msiXPending.nextSetBit(0); vector >= 0; vector = msiXPending.nextSetBit(vector + 1)) {
                    msiXPending.set(vector, !signal(MSI_X, vector));
                }
            }
        } else if (config.msiEnabled()) {
            msiPending = msiPending && !signal(MSI, 0);
        } else if (intxAsserted && !intxMasked && !config.intxDisabled()) {
            // An eventfd has no level. So INTx masks itself, and is signalled again if it still stands when unmasked.
            intxMasked = signal(INTX, 0);
        }
    }

    private boolean signal(int index, int vector) {
        int eventfd = eventfds[index][vector];
        // A write to a full eventfd would block, and its reader has a signal waiting anyway.
        if (eventfd != NONE && Libc.awaitWritable(eventfd, pollfd, 0)) {
            Libc.eventfd_write(eventfd, 1);
        }
        return eventfd != NONE;
    }

    synchronized boolean intxAsserted() {
        return intxAsserted;
    }

    synchronized int pendingBits(int firstVector, int count) {
        int bits = 0;
        for (int i = 0; i < count; i++) {
            bits |= msiXPending.get(firstVector + i) ? 1 << i : 0;
        }
        return bits;
    }

    /** VFIO_USER_DEVICE_GET_IRQ_INFO. */
    void describe(ByteBuf payload, ByteBuf reply) throws Refusal {
        Refusal.require(payload.readableBytes() >= 16 && payload.readUnsignedIntLE() >= 16, "too short");
        int index = readIndex(payload.skipBytes(4));
        reply.writeIntLE(16)
                .writeIntLE(index == INTX ? INFO_EVENTFD | INFO_MASKABLE_AUTOMASKED : INFO_EVENTFD)
                .writeIntLE(index)
                .writeIntLE(eventfds[index].length);
    }

    /** VFIO_USER_DEVICE_SET_IRQS. */
    synchronized void set(Inbox command) throws Refusal {
        ByteBuf payload = command.payload();
        Refusal.require(payload.readableBytes() >= 20, "too short");
        int flags = payload.skipBytes(4).readIntLE();
        int data = flags & DATA;
        int action = flags & ~DATA;
        int index = readIndex(payload);
        long start = payload.readUnsignedIntLE();
        long count = payload.readUnsignedIntLE();
        Refusal.require(start + count <= eventfds[index].length, "there is no such vector");
        Refusal.require(Integer.bitCount(data) == 1, "the flags name no one kind of data");
        Refusal.require(data != DATA_BOOL || payload.readableBytes() >= count, "too short");
        boolean masking = (action == ACTION_MASK || action == ACTION_UNMASK) && index == INTX && data != DATA_EVENTFD;
        Refusal.require(masking || action == ACTION_TRIGGER, "this interrupt has no such action");

        if (data == DATA_EVENTFD) {
            assign(index, (int) start, (int) count, command);
        } else if (action == ACTION_TRIGGER && data == DATA_NONE && count == 0) {
            release(index, 0, eventfds[index].length);
        } else {
            for (int vector = (int) start; vector < start + count; vector++) {
                boolean chosen = data == DATA_NONE || payload.readBoolean();
                if (chosen && masking) {
                    intxMasked = action == ACTION_MASK;
                } else if (chosen) {
                    signal(index, vector);
                }
            }
        }
        deliver();
    }

    private static int readIndex(ByteBuf payload) throws Refusal {
        long index = payload.readUnsignedIntLE();
        Refusal.require(index < INDEXES, "there is no such interrupt");
        return (int) index;
    }

    /** A command with no descriptors takes the vectors' eventfds away. */
    private void assign(int index, int start, int count, Inbox command) throws Refusal {
        int given = command.descriptorCount();
        Refusal.require(given == 0 || given == count, "the vectors and the descriptors differ in number");
        for (int i = 0; i < given; i++) {
            Refusal.require(isEventfd(command.descriptor(i)), "a descriptor is not an eventfd");
        }
        release(index, start, count);
        for (int i = 0; i < given; i++) {
            eventfds[index][start + i] = command.descriptor(i);
        }
        command.giveUpDescriptors();
    }

    private static boolean isEventfd(int fd) {
        try {
            return Files.readSymbolicLink(Path.of("/proc/self/fd/" + fd))
                    .toString()
                    .equals("anon_inode:[eventfd]");
        } catch (IOException e) {
            return false;
        }
    }

    private void release(int index, int start, int count) {
        for (int vector = start; vector < start + count; vector++) {
            if (eventfds[index][vector] != NONE) {
                Libc.close(eventfds[index][vector]);
                eventfds[index][vector] = NONE;
            }
        }
        intxMasked &= index != INTX;
    }

    /** The eventfds are the client's doing, and outlast a reset of the function. */
    synchronized void reset() {
        msiXPending.clear();
        msiPending = false;
        intxAsserted = false;
    }

    synchronized void releaseAll() {
        for (int index = 0; index < INDEXES; index++) {
            release(index, 0, eventfds[index].length);
        }
    }
}
