package org.tapeloop.tools.host;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.Socket;
import java.net.SocketAddress;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.tapeloop.appliance.Appliance;
import org.tapeloop.scsi.sam.Cdb;

/** The least of an iSCSI initiator, on a real socket: one command at a time, with the data of a write inside it. */
public final class IscsiHost implements AutoCloseable {
    public static final String NAME = "iqn.2026-12.test:host";

    private static final int HEADER_BYTES = 48;

    /** What the last command read. */
    byte[] data = {};

    private final Socket socket = new Socket();
    private final DataInputStream in;
    private int cmdSn;
    private int expStatSn;
    private int maxPduBytes = Integer.MAX_VALUE;

    /** Logs in to the target of one of the library's ports. */
    public IscsiHost(Appliance library, String port) throws IOException {
        this(library, port, NAME);
    }

    public IscsiHost(Appliance library, String port, String initiator) throws IOException {
        this(
                library.iscsiAddress().orElseThrow(),
                library.describe().stream()
                        .filter(line -> line.contains("Target: ") && line.endsWith(":" + port))
                        .findFirst()
                        .orElseThrow()
                        .replaceFirst(".* ", ""),
                initiator);
    }

    IscsiHost(SocketAddress address, String target) throws IOException {
        this(address, target, NAME);
    }

    private IscsiHost(SocketAddress address, String target, String initiator) throws IOException {
        socket.connect(address);
        socket.setSoTimeout(60_000);
        socket.setTcpNoDelay(true);
        in = new DataInputStream(socket.getInputStream());
        String keys = "InitiatorName=%s\0TargetName=%s\0FirstBurstLength=262144\0".formatted(initiator, target);
        send(ByteBuffer.allocate(HEADER_BYTES).putShort((short) 0x4387), keys.getBytes(UTF_8));
        assertThat(receive().getShort(36)).as("login status").isZero();
    }

    /** Sends TEST UNIT READY until it meets no unit attention, and returns those that it met. */
    List<String> takeAttentions(int lun) throws IOException {
        List<String> met = new ArrayList<>();
        for (String outcome = send(lun, "00"); outcome.startsWith("6/"); outcome = send(lun, "00")) {
            met.add(outcome);
        }
        return met;
    }

    /** Runs a command that writes these bytes or, with none, may read. Returns GOOD, another status or the sense. */
    String send(int lun, String cdb, byte... out) throws IOException {
        start(lun, cdb, out);
        return finish();
    }

    void start(int lun, String cdb, byte... out) throws IOException {
        send(
                ByteBuffer.allocate(HEADER_BYTES)
                        .putShort((short) (out.length > 0 ? 0x01A1 : 0x01C1))
                        .put(9, (byte) lun)
                        .putInt(16, cmdSn)
                        .putInt(20, out.length > 0 ? out.length : 1 << 20)
                        .putInt(24, cmdSn++)
                        .putInt(28, expStatSn)
                        .put(32, Cdb.parse(cdb).toByteArray()),
                out);
    }

    /** Sends only the first bytes of a write, and waits until the library has closed the connection too. */
    void cutWrite(int bytes, String cdb, byte[] out) throws IOException {
        maxPduBytes = bytes;
        start(0, cdb, out);
        socket.shutdownOutput();
        in.readAllBytes();
    }

    String finish() throws IOException {
        ByteArrayOutputStream read = new ByteArrayOutputStream();
        ByteBuffer pdu;
        do {
            pdu = receive();
            if (pdu.get(0) == 0x25) {
                read.write(pdu.array(), pdu.arrayOffset() + HEADER_BYTES, pdu.capacity() - HEADER_BYTES);
            }
        } while (pdu.get(0) != 0x21 && (pdu.get(1) & 1) == 0);
        expStatSn = pdu.getInt(24) + 1;
        data = read.toByteArray();
        return switch (pdu.get(3)) {
            case 0 -> "GOOD";
            case 2 -> "%X/%02X/%02X".formatted(pdu.get(52) & 0xF, pdu.get(62), pdu.get(63));
            default -> "%02Xh".formatted(pdu.get(3));
        };
    }

    private void send(ByteBuffer header, byte[] segment) throws IOException {
        byte[] pdu = ByteBuffer.allocate(HEADER_BYTES + segment.length + (-segment.length & 3))
                .put(header.putInt(4, segment.length).clear())
                .put(segment)
                .array();
        socket.getOutputStream().write(pdu, 0, Math.min(pdu.length, maxPduBytes));
    }

    private ByteBuffer receive() throws IOException {
        byte[] header = new byte[HEADER_BYTES];
        in.readFully(header);
        int length = ByteBuffer.wrap(header).getInt(4);
        byte[] pdu = Arrays.copyOf(header, HEADER_BYTES + length);
        in.readFully(pdu, HEADER_BYTES, length);
        in.skipNBytes(-length & 3);
        return ByteBuffer.wrap(pdu);
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }
}
