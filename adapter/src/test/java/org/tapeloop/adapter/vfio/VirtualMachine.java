package org.tapeloop.adapter.vfio;

import com.sun.jna.Pointer;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;
import org.tapeloop.transport.libc.Errno;

/**
 * Plays QEMU and its guest on a vfio-user socket, for one thread. It answers DMA messages only while it waits for a
 * reply or an interrupt. An error reply is an {@link IOException} whose message ends with the error number.
 */
public final class VirtualMachine implements AutoCloseable {
    /** The region that is the configuration space. Regions 0 to 5 are the BARs. */
    public static final int CONFIG = 7;

    public enum InterruptMode {
        INTX(0),
        MSI(1),
        MSI_X(2);

        private final int index;

        InterruptMode(int index) {
            this.index = index;
        }
    }

    private final ClientSocket socket;
    private final ByteBuf message = Unpooled.buffer();
    private final TreeMap<Long, ByteBuf> unshared = new TreeMap<>();
    private final List<Runnable> cleanUp = new ArrayList<>();
    private int[] eventfds = {};
    private int lastId;
    private boolean closed;

    /** Connects, and turns on the BARs and bus mastering. */
    public VirtualMachine(Path path) throws IOException {
        this(path, 1 << 20);
    }

    VirtualMachine(Path path, int maxDataBytes) throws IOException {
        socket = new ClientSocket(path);
        String json = "{\"capabilities\":{\"max_msg_fds\":16,\"max_data_xfer_size\":" + maxDataBytes + "}}\0";
        begin(1).writeIntLE(0).writeCharSequence(json, StandardCharsets.UTF_8);
        call();
        enableBusMaster();
    }

    /** Needed again after a reset. */
    public void enableBusMaster() throws IOException {
        write(CONFIG, 4, 2, 7);
    }

    /** Gives the guest shared memory. Index 0 of the buffer is at the address. It must not be used after closing. */
    public ByteBuf mapMemory(long address, int bytes) throws IOException {
        int memfd = ClientSocket.memfd(bytes, true);
        try {
            map(address, bytes, 3, 0, memfd);
            return view(memfd, 0, bytes);
        } finally {
            Libc.close(memfd);
        }
    }

    /** Gives the guest memory that the device can reach only by messages. */
    public ByteBuf mapUnsharedMemory(long address, int bytes) throws IOException {
        map(address, bytes, 3, 0);
        unshared.put(address, Unpooled.wrappedBuffer(new byte[bytes]));
        return unshared.get(address);
    }

    void map(long address, long bytes, int access, long offset, int... files) throws IOException {
        begin(2).writeIntLE(32)
                .writeIntLE(access)
                .writeLongLE(offset)
                .writeLongLE(address)
                .writeLongLE(bytes);
        call(files);
    }

    ByteBuf view(int file, long offset, int bytes) {
        long base = Libc.mmap(0, bytes, 3, 1, file, offset);
        cleanUp.add(() -> Libc.munmap(base, bytes));
        return Unpooled.wrappedBuffer(new Pointer(base).getByteBuffer(0, bytes));
    }

    public void unmap(long address, long bytes) throws IOException {
        begin(3).writeIntLE(24).writeIntLE(0).writeLongLE(address).writeLongLE(bytes);
        call();
    }

    /** Reads 1, 2 or 4 bytes. */
    public int read(int region, int offset, int bytes) throws IOException {
        begin(9).writeLongLE(offset).writeIntLE(region).writeIntLE(bytes);
        ByteBuf data = call().skipBytes(16);
        return bytes == 4 ? data.readIntLE() : bytes == 2 ? data.readUnsignedShortLE() : data.readUnsignedByte();
    }

    /** Writes 1, 2 or 4 bytes, and waits until the device has taken them. */
    public void write(int region, int offset, int bytes, int value) throws IOException {
        beginWrite(region, offset, bytes, value);
        call();
    }

    /** Writes without waiting, as QEMU does to a memory BAR. */
    public void post(int region, int offset, int bytes, int value) throws IOException {
        beginWrite(region, offset, bytes, value);
        send(message.setIntLE(8, 0x10));
    }

    private void beginWrite(int region, int offset, int bytes, int value) {
        begin(10).writeLongLE(offset).writeIntLE(region).writeIntLE(bytes).writeIntLE(value);
        message.writerIndex(32 + bytes);
    }

    /** Turns one mode on and the others off. INTx and MSI have one vector. */
    public void enableInterrupts(InterruptMode mode, int vectors) throws IOException {
        write(CONFIG, capability(0x05) + 2, 2, mode == InterruptMode.MSI ? 1 : 0);
        if (capability(0x11) != 0) {
            write(CONFIG, capability(0x11) + 2, 2, mode == InterruptMode.MSI_X ? 0x8000 : 0);
        }
        eventfds = new int[vectors];
        for (int i = 0; i < vectors; i++) {
            int eventfd = Errno.check(ClientSocket.eventfd(0, 0x80800), "eventfd");
            cleanUp.add(() -> Libc.close(eventfd));
            eventfds[i] = eventfd;
        }
        setInterrupts(0x24, mode.index, 0, vectors, eventfds);
    }

    /** INTx masks itself each time that it is signalled. */
    public void unmaskIntx() throws IOException {
        setInterrupts(0x11, 0, 0, 1);
    }

    void setInterrupts(int flags, int index, int start, int count, int... descriptors) throws IOException {
        begin(8).writeIntLE(20)
                .writeIntLE(flags)
                .writeIntLE(index)
                .writeIntLE(start)
                .writeIntLE(count);
        call(descriptors);
    }

    /** The offset of a capability in the configuration space, or 0. */
    int capability(int id) throws IOException {
        int at = read(CONFIG, 0x34, 1);
        while (at != 0 && read(CONFIG, at, 1) != id) {
            at = read(CONFIG, at + 1, 1);
        }
        return at;
    }

    /** Returns the vector, or fails after a minute. */
    public int awaitInterrupt() throws IOException {
        int vector = pollInterrupt(ClientSocket.PATIENCE_MILLIS);
        if (vector < 0) {
            throw new IOException("no interrupt came");
        }
        return vector;
    }

    /** Returns the vector, or -1 if the device is quiet for that long. */
    public int pollInterrupt(int millis) throws IOException {
        int ready = socket.await(eventfds, millis);
        while (ready == eventfds.length) {
            answerDma(socket.receive());
            ready = socket.await(eventfds, millis);
        }
        return ready;
    }

    public void reset() throws IOException {
        begin(13);
        call();
    }

    ClientSocket socket() {
        return socket;
    }

    private ByteBuf begin(int command) {
        lastId = (lastId + 1) & 0xFFFF;
        return message.clear().writeShortLE(lastId).writeShortLE(command).writeZero(12);
    }

    private void send(ByteBuf whole, int... descriptors) throws IOException {
        socket.send(whole.setIntLE(4, whole.readableBytes()), descriptors);
    }

    private ByteBuf call(int... descriptors) throws IOException {
        send(message, descriptors);
        ByteBuf reply = socket.receive();
        while ((reply.getIntLE(8) & 0x0F) == 0) {
            answerDma(reply);
            reply = socket.receive();
        }
        if (reply.getUnsignedShortLE(0) != lastId) {
            throw new IOException("the reply is to another message");
        }
        if ((reply.getIntLE(8) & 0x20) != 0) {
            throw new IOException("refused with error " + reply.getIntLE(12));
        }
        return reply.skipBytes(16);
    }

    private void answerDma(ByteBuf request) throws IOException {
        long address = request.getLongLE(16);
        int bytes = Math.toIntExact(request.getLongLE(24));
        long base = unshared.floorKey(address);
        message.clear().writeBytes(request, 0, 32).setIntLE(8, 1);
        if (request.getShortLE(2) == 11) {
            message.writeBytes(unshared.get(base), (int) (address - base), bytes);
        } else {
            unshared.get(base).setBytes((int) (address - base), request, 32, bytes);
        }
        send(message);
    }

    @Override
    public void close() {
        if (!closed) {
            closed = true;
            socket.close();
            cleanUp.forEach(Runnable::run);
        }
    }
}
