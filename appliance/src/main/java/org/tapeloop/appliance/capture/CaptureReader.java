package org.tapeloop.appliance.capture;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.tapeloop.tape.image.Packing;

/** Reads the frames of a pcap or pcapng file, in either byte order, compressed or not. */
public final class CaptureReader {
    private static final int PCAP_MICROS = 0xA1B2C3D4;
    private static final int PCAP_NANOS = 0xA1B23C4D;

    /** In pcap's link type field: the top four bits count the 16-bit words of FCS that end each frame. */
    private static final int PCAP_HAS_FCS = 1 << 26;

    private static final int OBSOLETE_PACKET = 2;
    private static final int SIMPLE_PACKET = 3;
    private static final int OPTION_TIME_RESOLUTION = 9;
    private static final int OPTION_FCS_LENGTH = 13;
    private static final int OPTION_TIME_OFFSET = 14;

    private static final int MAX_RECORD_BYTES = 16 << 20;
    private static final int MAX_INTERFACES = 4096;
    private static final int BUFFER_BYTES = 1 << 16;

    private record Interface(int linkType, int snapBytes, int fcsBytes, double microsPerTick, long offsetMicros) {
        static final Interface UNDESCRIBED = new Interface(Packet.UNDESCRIBED, 0, 0, 1, 0);

        /** Takes off the Ethernet FCS, if the file says that it was kept. */
        Packet packet(long epochMicros, byte[] bytes, int wireBytes) {
            int length = Math.max(wireBytes, bytes.length);
            if (linkType == LinkType.ETHERNET.number() && length >= fcsBytes) {
                length -= fcsBytes;
            }
            return new Packet(
                    epochMicros, bytes.length > length ? Arrays.copyOf(bytes, length) : bytes, length, linkType);
        }
    }

    private final InputStream in;
    private final List<Interface> interfaces = new ArrayList<>();
    private final boolean pcapng;
    private ByteOrder order = ByteOrder.BIG_ENDIAN;
    private long lastMicros;

    /** Reads the file's header. Every IOException has a line for the user. */
    public CaptureReader(InputStream stream) throws IOException {
        in = unpacked(new BufferedInputStream(stream, BUFFER_BYTES));
        int magic = ByteBuffer.wrap(Arrays.copyOf(in.readNBytes(Integer.BYTES), Integer.BYTES))
                .getInt();
        pcapng = magic == Pcapng.SECTION_HEADER;
        if (pcapng) {
            readSection();
            return;
        }
        if (magic != PCAP_MICROS && magic != PCAP_NANOS) {
            order = ByteOrder.LITTLE_ENDIAN;
            magic = Integer.reverseBytes(magic);
        }
        if (magic != PCAP_MICROS && magic != PCAP_NANOS) {
            throw new IOException("it is not a pcap or pcapng file");
        }
        int link = read(20).getInt(16);
        int fcsBytes = (link & PCAP_HAS_FCS) == 0 ? 0 : 2 * (link >>> 28);
        interfaces.add(new Interface(link & 0xFFFF, 0, fcsBytes, magic == PCAP_NANOS ? 0.001 : 1, 0));
    }

    private static InputStream unpacked(BufferedInputStream file) throws IOException {
        file.mark(Packing.SIGNATURE_BYTES);
        Packing packing = Packing.of(file.readNBytes(Packing.SIGNATURE_BYTES));
        file.reset();
        return packing == null ? file : new BufferedInputStream(packing.unpack(file), BUFFER_BYTES);
    }

    /** The next frame, or null at the end. In a pcapng file it may be of any link type. */
    public @Nullable Packet next() throws IOException {
        while (!atEnd()) {
            Packet packet = pcapng ? readBlock() : readRecord();
            if (packet != null) {
                lastMicros = packet.epochMicros();
                return packet;
            }
        }
        return null;
    }

    private Packet readRecord() throws IOException {
        Interface only = interfaces.get(0);
        if (LinkType.of(only.linkType()) == null) {
            throw new IOException("it has only frames of link type " + only.linkType()
                    + ", which is not Ethernet, Linux cooked or Fibre Channel");
        }
        ByteBuffer header = read(16);
        long micros = TimeUnit.SECONDS.toMicros(Integer.toUnsignedLong(header.getInt(0)))
                + (long) (header.getInt(4) * only.microsPerTick());
        return only.packet(micros, readBytes(header.getInt(8)), header.getInt(12));
    }

    private void readSection() throws IOException {
        ByteBuffer start = read(8);
        order = start.order(ByteOrder.BIG_ENDIAN).getInt(4) == Pcapng.BYTE_ORDER_MAGIC
                ? ByteOrder.BIG_ENDIAN
                : ByteOrder.LITTLE_ENDIAN;
        read(start.order(order).getInt(0) - 12);
        interfaces.clear();
    }

    private @Nullable Packet readBlock() throws IOException {
        int type = read(4).getInt();
        if (type == Pcapng.SECTION_HEADER) {
            readSection();
            return null;
        }
        ByteBuffer body = read(read(4).getInt() - 8);
        try {
            // The block's length is repeated at its end.
            body = body.slice(0, body.capacity() - Integer.BYTES).order(order);
            if (type == Pcapng.INTERFACE_DESCRIPTION && interfaces.size() < MAX_INTERFACES) {
                interfaces.add(describedBy(body));
            }
            return switch (type) {
                case Pcapng.ENHANCED_PACKET -> timedPacket(interfaceOf(body.getInt(0)), body);
                case OBSOLETE_PACKET -> timedPacket(interfaceOf(body.getChar(0)), body);
                case SIMPLE_PACKET -> simplePacket(interfaceOf(0), body);
                default -> null;
            };
        } catch (IndexOutOfBoundsException e) {
            throw new IOException("it has a damaged block", e);
        }
    }

    private static Packet timedPacket(Interface from, ByteBuffer body) {
        long ticks = (long) body.getInt(4) << 32 | Integer.toUnsignedLong(body.getInt(8));
        long micros = from.offsetMicros() + (long) (ticks * from.microsPerTick());
        return from.packet(micros, bytesOf(body, 20, body.getInt(12)), body.getInt(16));
    }

    /** A simple packet block has no time, so it is given that of the frame before it. */
    private Packet simplePacket(Interface from, ByteBuffer body) {
        int length = body.getInt(0);
        int captured = from.snapBytes() > 0 ? Math.min(length, from.snapBytes()) : length;
        return from.packet(lastMicros, bytesOf(body, 4, captured), length);
    }

    private static byte[] bytesOf(ByteBuffer body, int at, int length) {
        Objects.checkFromIndexSize(at, length, body.capacity());
        byte[] bytes = new byte[length];
        body.get(at, bytes);
        return bytes;
    }

    private static Interface describedBy(ByteBuffer description) {
        double microsPerTick = 1;
        int fcsBytes = 0;
        long offsetMicros = 0;
        for (int at = 8; at + 4 < description.capacity(); at += 4 + ((description.getChar(at + 2) + 3) & ~3)) {
            int value = description.get(at + 4);
            switch (description.getChar(at)) {
                case OPTION_TIME_RESOLUTION -> microsPerTick = 1e6 / Math.pow(value < 0 ? 2 : 10, value & 0x7F);
                // The format counts the FCS in bits, but its own example is 4, and programs write either.
                case OPTION_FCS_LENGTH -> fcsBytes = value == 4 || value == 32 ? 4 : 0;
                case OPTION_TIME_OFFSET -> offsetMicros = TimeUnit.SECONDS.toMicros(description.getLong(at + 4));
                default -> {}
            }
        }
        return new Interface(description.getChar(0), description.getInt(4), fcsBytes, microsPerTick, offsetMicros);
    }

    private Interface interfaceOf(int id) {
        return id >= 0 && id < interfaces.size() ? interfaces.get(id) : Interface.UNDESCRIBED;
    }

    private boolean atEnd() throws IOException {
        in.mark(1);
        boolean end = in.read() < 0;
        in.reset();
        return end;
    }

    private ByteBuffer read(int bytes) throws IOException {
        return ByteBuffer.wrap(readBytes(bytes)).order(order);
    }

    private byte[] readBytes(int bytes) throws IOException {
        if (bytes < 0 || bytes > MAX_RECORD_BYTES) {
            throw new IOException("it has a record that claims " + Integer.toUnsignedString(bytes) + " bytes");
        }
        byte[] read = in.readNBytes(bytes);
        if (read.length < bytes) {
            throw new EOFException("it is cut short in the middle of a record");
        }
        return read;
    }
}
