package org.tapeloop.adapter.vfio;

import io.netty.buffer.ByteBuf;
import java.io.IOException;
import org.tapeloop.transport.libc.Errno;

/**
 * The client's messages, one at a time, each with the descriptors that came with it. It reads ahead, so that a register
 * access costs at most one system call. Only the server's thread uses it.
 */
final class Inbox implements AutoCloseable {
    static final int MAX_DESCRIPTORS = 16;

    // One block holds a struct msghdr, then its one struct iovec, then its one struct cmsghdr.
    private static final int MSG_IOV = 16;
    private static final int MSG_IOVLEN = 24;
    private static final int MSG_CONTROL = 32;
    private static final int MSG_CONTROLLEN = 40;
    private static final int MSG_FLAGS = 48;
    private static final int IOV_BASE = 56;
    private static final int IOV_LEN = 64;
    private static final int CMSG_LEN = 72;
    private static final int CMSG_DATA = 88;
    private static final int BLOCK_BYTES = CMSG_DATA + 4 * MAX_DESCRIPTORS;

    private static final int MSG_CTRUNC = 8;
    private static final int MSG_CMSG_CLOEXEC = 0x40000000;

    private final int socket;
    private final NativeBuffer block = NativeBuffer.allocate(BLOCK_BYTES);
    private final NativeBuffer buffer = NativeBuffer.allocate(Header.MAX_MESSAGE_BYTES);
    private final ByteBuf bytes = buffer.bytes();

    // The present message lies from start to end of the buffer, and what has been read ahead from end to filled.
    private int start;
    private int end;
    private int filled;

    private final int[] descriptors = new int[2 * MAX_DESCRIPTORS];
    private int held;

    Inbox(int socket) {
        this.socket = socket;
        block.bytes()
                .setLongLE(MSG_IOV, block.address() + IOV_BASE)
                .setLongLE(MSG_IOVLEN, 1)
                .setLongLE(MSG_CONTROL, block.address() + CMSG_LEN);
    }

    /** Waits for the next message, and closes the last one's descriptors that nobody took. False at the end. */
    boolean next() throws IOException {
        if (descriptorCount() > 0) {
            close();
        }
        start = end;
        if (!fill(Header.BYTES)) {
            return false;
        }
        long size = bytes.getUnsignedIntLE(start + Header.SIZE);
        if (size < Header.BYTES || size > Header.MAX_MESSAGE_BYTES) {
            throw new IOException("it sent a message of " + size + " bytes");
        }
        boolean whole = fill((int) size);
        end = start + (int) size;
        return whole;
    }

    int id() {
        return bytes.getUnsignedShortLE(start + Header.ID);
    }

    int command() {
        return bytes.getUnsignedShortLE(start + Header.COMMAND);
    }

    int flags() {
        return bytes.getIntLE(start + Header.FLAGS);
    }

    /** What follows the header, as the readable bytes of a buffer that the next message will reuse. */
    ByteBuf payload() {
        return bytes.setIndex(start + Header.BYTES, end);
    }

    /** Linux ends a read with the data that descriptors were sent with, so they belong to the last message read. */
    int descriptorCount() {
        return end == filled ? held : 0;
    }

    /** Stays open until the next message. */
    int descriptor(int index) {
        return descriptors[index];
    }

    /** The caller will close this message's descriptors. */
    void giveUpDescriptors() {
        held -= descriptorCount();
    }

    private boolean fill(int size) throws IOException {
        while (filled - start < size) {
            if (start > 0) {
                if (filled > start) {
                    bytes.setBytes(0, bytes, start, filled - start);
                }
                filled -= start;
                start = 0;
            }
            // Reading past a message that has descriptors would credit them to a later one.
            if (!receive((held > 0 ? size : bytes.capacity()) - filled)) {
                if (filled > 0) {
                    throw new IOException("it left in the middle of a message");
                }
                return false;
            }
        }
        return true;
    }

    private boolean receive(int limit) throws IOException {
        ByteBuf header = block.bytes()
                .setLongLE(IOV_BASE, buffer.address() + filled)
                .setLongLE(IOV_LEN, limit)
                .setLongLE(MSG_CONTROLLEN, BLOCK_BYTES - CMSG_LEN);
        int count;
        do {
            count = (int) Libc.recvmsg(socket, block.address(), MSG_CMSG_CLOEXEC);
        } while (count < 0 && Errno.last() == Libc.EINTR);
        if (count < 0 && Errno.last() == Libc.ECONNRESET) {
            return false;
        }
        filled += Errno.check(count, "cannot read its socket");
        // No socket option asks for other ancillary data, so any that comes is SCM_RIGHTS.
        if (header.getLongLE(MSG_CONTROLLEN) > 0) {
            for (int at = CMSG_DATA; at < CMSG_LEN + header.getIntLE(CMSG_LEN); at += 4) {
                descriptors[held++] = header.getIntLE(at);
            }
        }
        if (held > MAX_DESCRIPTORS || (header.getIntLE(MSG_FLAGS) & MSG_CTRUNC) != 0) {
            throw new IOException("it sent more descriptors than can be taken");
        }
        return count > 0;
    }

    /** Closes the descriptors that it holds, but not the socket. */
    @Override
    public void close() {
        while (held > 0) {
            Libc.close(descriptors[--held]);
        }
    }
}
