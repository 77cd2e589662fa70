package org.tapeloop.tools.host;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.fcp.FcpRsp;
import org.tapeloop.host.Answer;
import org.tapeloop.host.Device;
import org.tapeloop.host.Futures;
import org.tapeloop.host.Inventory;
import org.tapeloop.host.LibraryClient;
import org.tapeloop.host.Operation;
import org.tapeloop.host.UnitClient;
import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sam.Status;
import org.tapeloop.scsi.sam.Task;
import org.tapeloop.text.Sizes;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code tapeloop host cdb}. */
@Command(name = "cdb", description = "Sends one SCSI command. Exits 1 unless its status is GOOD.")
final class CdbCommand extends Subcommand {
    private static final String CHANGER = "changer";
    private static final int DUMP_WIDTH = 16;
    private static final int MAX_LUN = 255;

    @Parameters(paramLabel = "HEX", arity = "1..*", description = "The CDB, such as 12 00 00 00 38 00.")
    private List<String> words = List.of();

    @Option(
            order = 1,
            names = "--device",
            paramLabel = "NAME",
            description = "changer (default), drive:N, or a serial number, port name or address from discover.")
    private String deviceName = CHANGER;

    @Option(order = 2, names = "--lun", paramLabel = "N", description = "Another logical unit on that device's port.")
    private @Nullable Integer lun;

    @Option(
            order = 3,
            names = "--in",
            paramLabel = "SIZE",
            description = "The most data to take (default: 64KiB, or none when data is sent).")
    private @Nullable String inSize;

    @Option(order = 4, names = "--in-file", paramLabel = "FILE", description = "Saves that data, and prints no dump.")
    private @Nullable String inFile;

    @Option(order = 5, names = "--out", paramLabel = "HEX", description = "Data to send.")
    private @Nullable String outHex;

    @Option(order = 6, names = "--out-file", paramLabel = "FILE", description = "Data to send, from a file.")
    private @Nullable String outFile;

    record Condition(String bytes, String code, String text) {}

    /** The data is in hexadecimal, and null when it has gone to a file. */
    record Outcome(
            String status,
            int statusCode,
            long residual,
            int dataBytes,
            @Nullable String data,
            @Nullable Condition sense)
            implements Result {
        @Override
        public List<String> lines() {
            List<String> lines = new ArrayList<>(dump(Bytes.hex(Objects.requireNonNullElse(data, ""))));
            String overrun = residual < 0 ? "; the command needed " + -residual + " more" : "";
            lines.add(status + (dataBytes > 0 || residual < 0 ? ", " + dataBytes + " bytes in" + overrun : ""));
            if (sense != null) {
                lines.add("Sense: " + sense.text());
                lines.addAll(dump(Bytes.hex(sense.bytes())));
            }
            return lines;
        }
    }

    @Override
    void run() throws IOException {
        Cdb cdb = new Cdb(hex("the CDB", String.join(" ", words)));
        if (lun != null && (lun < 0 || lun > MAX_LUN)) {
            throw new IllegalArgumentException("--lun: a LUN is 0 to " + MAX_LUN);
        }
        int inBytes = inBytes();
        byte[] dataOut = dataOut();
        try (Session session = attach();
                Sink sink = inFile == null ? null : Sink.open(inFile)) {
            if (sink != null) {
                session.onInterrupt(() -> {
                    sink.close();
                    return "";
                });
            }
            Device device = find(session);
            UnitClient unit = lun == null || lun == device.lun()
                    ? device.client(deviceName)
                    : device.target().client(lun, deviceName);
            Futures.await(unit.clearAttentions());
            Operation operation = new Operation("command %02Xh".formatted(cdb.opcode()), cdb, inBytes);
            try (Answer answer = Futures.await(unit.sendOnce(operation, Unpooled.wrappedBuffer(dataOut)))) {
                report(answer, sink);
            }
        }
    }

    private void report(Answer answer, @Nullable Sink sink) throws IOException {
        ByteBuf data = answer.data();
        if (sink != null && (answer.is(Status.GOOD) || data.isReadable())) {
            for (ByteBuffer left = data.nioBuffer(); left.hasRemaining(); ) {
                sink.channel().write(left);
            }
            sink.commit();
        }
        FcpRsp response = answer.response();
        byte[] sense = response.sense();
        Outcome outcome = new Outcome(
                answer.statusName(),
                response.status(),
                response.residual(),
                data.readableBytes(),
                sink == null ? ByteBufUtil.hexDump(data) : null,
                sense.length == 0
                        ? null
                        : new Condition(
                                ByteBufUtil.hexDump(sense), answer.sense().code(), answer.senseText()));
        print(outcome, sink != null && sink.isStandardOutput() ? err() : out());
        if (!answer.is(Status.GOOD)) {
            throw answer.failure();
        }
    }

    private int inBytes() {
        if (Stream.of(inSize != null ? inSize : inFile, outHex, outFile)
                        .filter(Objects::nonNull)
                        .count()
                > 1) {
            throw new IllegalArgumentException("data goes one way: give --in and --in-file, or --out, or --out-file");
        }
        if (outHex != null || outFile != null) {
            return 0;
        }
        long bytes = HostCommand.parse("--in", Objects.requireNonNullElse(inSize, "64KiB"), Sizes::parse);
        return checkLength("--in", bytes);
    }

    private byte[] dataOut() throws IOException {
        if (outFile == null) {
            return outHex == null ? new byte[0] : hex("--out", outHex);
        }
        try (Source source = Source.open(outFile)) {
            byte[] data = Channels.newInputStream(source).readNBytes(Task.MAX_TRANSFER_BYTES + 1);
            checkLength("--out-file", data.length);
            return data;
        }
    }

    private static int checkLength(String option, long bytes) {
        if (bytes > Task.MAX_TRANSFER_BYTES) {
            throw new IllegalArgumentException(
                    option + ": a command moves at most " + Sizes.format(Task.MAX_TRANSFER_BYTES));
        }
        return (int) bytes;
    }

    /** Takes words of whole bytes; a word of one digit is a byte, as for sg_raw. */
    private static byte[] hex(String what, String text) {
        StringBuilder digits = new StringBuilder();
        for (String word : text.strip().split("[\\s,:]+", -1)) {
            String bare = word.replaceFirst("^0[xX]", "");
            if (!bare.matches("\\p{XDigit}+") || (bare.length() > 1 && bare.length() % 2 != 0)) {
                throw new IllegalArgumentException(what + ": '" + word + "' is not bytes in hexadecimal");
            }
            digits.append(bare.length() == 1 ? "0" : "").append(bare);
        }
        return Bytes.hex(digits.toString());
    }

    private Device find(Session session) throws IOException {
        if (deviceName.equalsIgnoreCase(CHANGER)) {
            return session.library().device();
        }
        if (deviceName.matches("(?i)drive:\\d{1,5}")) {
            LibraryClient library = session.library();
            Inventory inventory = library.inventory();
            return library.deviceOf(inventory.find(deviceName), inventory);
        }
        Predicate<Device> named = device -> device.isCalled(deviceName);
        return session.await(found -> found.stream().anyMatch(named)).stream()
                .filter(named)
                .findFirst()
                .orElseThrow(() -> new IOException("there is no device " + deviceName + "; discover lists them"));
    }

    private static List<String> dump(byte[] bytes) {
        List<String> lines = new ArrayList<>();
        for (int at = 0; at < bytes.length; at += DUMP_WIDTH) {
            byte[] row = Arrays.copyOfRange(bytes, at, Math.min(bytes.length, at + DUMP_WIDTH));
            String text = new String(row, StandardCharsets.ISO_8859_1).replaceAll("[^ -~]", ".");
            lines.add(
                    "%06x  %-47s  |%s|".formatted(at, HexFormat.ofDelimiter(" ").formatHex(row), text));
        }
        return lines;
    }
}
