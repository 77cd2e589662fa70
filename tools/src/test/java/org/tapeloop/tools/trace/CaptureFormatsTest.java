package org.tapeloop.tools.trace;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;
import static org.tapeloop.tools.trace.Framing.INQUIRY;
import static org.tapeloop.tools.trace.Framing.block;
import static org.tapeloop.tools.trace.Framing.bytes;
import static org.tapeloop.tools.trace.Framing.packet;
import static org.tapeloop.tools.trace.Framing.pcap;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.tapeloop.fc.fcoe.FcoeFraming;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.lab.capture.CaptureReader;
import org.tapeloop.lab.capture.Packet;
import org.tapeloop.lab.capture.Pcapng;
import org.tapeloop.lab.trace.PacketText;
import org.tapeloop.lab.trace.TraceLine;
import org.tapeloop.tape.image.Packing;
import org.tapeloop.tools.cartridge.Images;

/** Captures as other programs save them. {@code TraceIT} shows the same files to tshark. */
class CaptureFormatsTest {
    private static final String COMMAND =
            "ed.01.00 > ed.00.00 0068 FCP_CMND INQUIRY, LUN 0, 5 bytes [12 00 00 00 05 00]";
    private static final List<String> CONVERSATION = List.of(
            COMMAND,
            "ed.00.00 > ed.01.00 0068 FCP_DATA in, 5 bytes at 0",
            "ed.00.00 > ed.01.00 0068 FCP_RSP (INQUIRY) GOOD");
    private static final String ETHERNET_INTERFACE = block(1, "00010000 00000000");
    private static final String FRAME = Framing.T11.wrap(INQUIRY.get(0), true);

    private static List<TraceLine> lines(byte[] file) throws IOException {
        CaptureReader reader = new CaptureReader(new ByteArrayInputStream(file));
        PacketText text = new PacketText();
        List<TraceLine> lines = new ArrayList<>();
        for (Packet packet = reader.next(); packet != null; packet = reader.next()) {
            lines.add(text.describe(lines.size() + 1, packet));
        }
        return lines;
    }

    private static String words(TraceLine line) {
        return line.source() + " > " + line.destination() + " " + line.oxId() + " " + line.summary();
    }

    private static List<String> trace(byte[] file) throws IOException {
        return lines(file).stream().map(CaptureFormatsTest::words).toList();
    }

    private static byte[] conversation(Framing framing) {
        return pcap(
                framing.linkType,
                INQUIRY.stream().map(frame -> framing.wrap(frame, true)).toList());
    }

    @ParameterizedTest
    @EnumSource
    void everyFramingGivesTheSameLines(Framing framing) throws IOException {
        assertThat(trace(conversation(framing))).isEqualTo(CONVERSATION);
    }

    @ParameterizedTest
    @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "FC_2")
    void aBadCrcIsSeenInEveryFramingThatHasOne(Framing framing) throws IOException {
        assertThat(trace(pcap(framing.linkType, List.of(framing.wrap(INQUIRY.get(0), false)))))
                .containsExactly(COMMAND + " [bad crc]");
    }

    @ParameterizedTest
    @EnumSource
    void aFrameCutAnywhereIsNotCalledDamagedOrGivenOtherAddresses(Framing framing) {
        byte[] whole = bytes(framing.wrap(INQUIRY.get(0), true));
        for (int kept = 0; kept < whole.length; kept++) {
            TraceLine line = new PacketText()
                    .describe(1, new Packet(0, Arrays.copyOf(whole, kept), whole.length, framing.linkType));
            assertThat(line.summary()).doesNotContain("malformed", "[bad", "[truncated");
            assertThat(line.source()).isIn("ed.01.00", "0e:fc:00:00:00:02", "?");
        }
    }

    @ParameterizedTest
    @CsvSource({
        "KEPT_FCS, 0e:fc:00:00:00:01",
        "QINQ, 0e:fc:00:00:00:01",
        "VN_TAG, 0e:fc:00:00:00:01",
        "SLL, ?",
        "SLL2, ?"
    })
    void fipIsReadBehindTheSameHeaders(Framing framing, String destination) throws IOException {
        String vlanRequest = "1000 0004 0001 0002 0000 0202 0efc00000002";
        assertThat(trace(pcap(framing.linkType, List.of(framing.carry("8914", vlanRequest)))))
                .containsExactly("0e:fc:00:00:00:02 > " + destination + "  vlan request");
    }

    @ParameterizedTest
    @CsvSource({
        "bcb55656, bc957575, ''",
        "bcb55757, bcb59595, ''",
        "bcb53636, bcaad5d5, ' [aborted]'",
        "bcb55656, bc95f5f5, ' [aborted]'",
        "bcb55656, bc95b5b5, ' [bad delimiter]'",
        "bc954a4a, bc957575, ' [bad delimiter]'"
    })
    void nativeDelimitersAreJudgedInEitherDisparity(String sof, String eof, String remark) throws IOException {
        String frame = sof + INQUIRY.get(0) + Framing.crc(INQUIRY.get(0)) + eof;
        assertThat(trace(pcap(225, List.of(frame)))).containsExactly(COMMAND + remark);
    }

    @Test
    void aBareFrameMayKeepItsCrc() throws IOException {
        assertThat(trace(pcap(224, List.of(INQUIRY.get(1) + Framing.crc(INQUIRY.get(1))))))
                .containsExactly(CONVERSATION.get(1));
    }

    @Test
    void anFcsThatTheFileDeclaresIsNotCountedInACutFrame() throws IOException {
        String start = Framing.KEPT_FCS.wrap(INQUIRY.get(1), true).replace(" ", "");
        String record = "%08x %08x %s".formatted(54, start.length() / 2, start.substring(0, 2 * 54));
        assertThat(trace(bytes("a1b2c3d4 00020004 00000000 00000000 00000036 24000001 00000000 00000000" + record)))
                .containsExactly(CONVERSATION.get(1));
        assertThat(trace(bytes(Framing.section()
                        + block(1, "00010000 00000036 000d0001 04000000 00000000")
                        + block(6, "00000000 00000000 00000000" + record))))
                .containsExactly(CONVERSATION.get(1));
    }

    @Test
    void anUnknownInterfaceDoesNotHideTheOthers() throws IOException {
        assertThat(trace(bytes(Framing.section()
                        + block(1, "00dc0000 00000000")
                        + ETHERNET_INTERFACE
                        + packet(0, "010203")
                        + packet(7, "0102")
                        + packet(1, FRAME))))
                .containsExactly(
                        "? > ?  3 bytes from link type 220, not decoded",
                        "? > ?  2 bytes from an interface that the file does not describe, not decoded",
                        COMMAND);
        assertThatThrownBy(() -> trace(pcap(220, List.of("010203")))).hasMessageContaining("link type 220");
    }

    @Test
    void everyKindOfPacketBlockIsAFrame() throws IOException {
        String length = "%08x".formatted(bytes(FRAME).length);
        assertThat(lines(bytes(Framing.section()
                        + block(1, "00010000 00000000 00090001 03000000 000e0008 0000000000000002 00000000")
                        + block(2, "00000000 00000000 00000005" + length + length + FRAME)
                        + block(3, length + FRAME))))
                .hasSize(2)
                .allMatch(line -> words(line).equals(COMMAND) && line.epochMicros() == 2_005_000);
    }

    @Test
    void gzipIsReadInSeveralMembersAndItsDamageIsNamed() throws IOException {
        byte[] file = conversation(Framing.T11);
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        for (byte[] part : List.of(Arrays.copyOf(file, 50), Arrays.copyOfRange(file, 50, file.length))) {
            try (OutputStream member = new GZIPOutputStream(packed)) {
                member.write(part);
            }
        }
        assertThat(trace(packed.toByteArray())).isEqualTo(CONVERSATION);
        assertThatThrownBy(() -> trace(Arrays.copyOf(packed.toByteArray(), packed.size() - 20)))
                .hasMessage("it has gzip data that is cut short");
    }

    @ParameterizedTest
    @EnumSource
    void theFramesBeforeACutInACompressedFileAreRead(Packing packing) throws IOException {
        byte[] packed = Images.pack(packing, conversation(Framing.T11));
        CaptureReader reader = new CaptureReader(new ByteArrayInputStream(packed, 0, packed.length - 4));
        assertThat(reader.next()).isNotNull();
        assertThat(reader.next()).isNotNull();
        assertThat(reader.next()).isNotNull();
        assertThatThrownBy(reader::next).hasMessageStartingWith("it has " + packing + " data that is");
    }

    @Test
    void pcapFilesEndToEndAreReadEachByItsOwnHeader() throws IOException {
        ByteArrayOutputStream file = new ByteArrayOutputStream();
        file.writeBytes(conversation(Framing.T11));
        file.writeBytes(bytes("d4c3b2a1 02000400 00000000 00000000 ffff0000 01000000"));
        file.writeBytes(conversation(Framing.FC_2));
        assertThat(trace(file.toByteArray())).hasSize(6).startsWith(COMMAND).endsWith(CONVERSATION.get(2));
    }

    @Test
    void aBlockWhoseTwoLengthsDifferIsDamaged() {
        // The first length takes in the next block, whose frame would be passed over.
        String first = packet(0, FRAME);
        String grown = "00000006 %08x".formatted(2 * bytes(first).length) + first.substring(17);
        for (String rest : List.of(grown + first, "00".repeat(100))) {
            assertThatThrownBy(() -> trace(bytes(Framing.section() + ETHERNET_INTERFACE + rest)))
                    .hasMessage("it has a damaged block");
        }
    }

    @Test
    void nanosecondsKeepTheirMicrosecond() throws IOException {
        String length = "%08x".formatted(bytes(FRAME).length);
        for (long micros = 1_700_000_000_000_000L; micros < 1_700_000_000_000_032L; micros++) {
            for (long nanos : List.of(micros * 1000, micros * 1000 + 999)) {
                assertThat(lines(bytes(Framing.section()
                                + block(1, "00010000 00000000 00090001 09000000 00000000")
                                + block(6, "00000000 %016x".formatted(nanos) + length + length + FRAME))))
                        .extracting(TraceLine::epochMicros)
                        .containsExactly(micros);
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"28b52ffd, zstd", "04224d18, lz4", "504b0304, zip", "736e6f6f, editcap", "34cdb2a1, editcap"})
    void anotherKindOfFileIsNamed(String start, String word) {
        assertThatThrownBy(() -> trace(bytes(start + "00".repeat(40))))
                .hasMessageContainingAll("not a pcap or pcapng file", word);
    }

    @Test
    void eachCopyOfAFrameNamesItsMedium() throws Exception {
        ByteBuf ethernet = Unpooled.wrappedBuffer(bytes(FRAME));
        Frame frame = FcoeFraming.decode(ethernet);
        ByteBuf loop = Pcapng.wrap(frame, ByteBufAllocator.DEFAULT);
        ByteBuf file = Unpooled.buffer();
        Pcapng.writeHeader(file);
        Pcapng.writePacket(file, Pcapng.Medium.ETHERNET, 0, ethernet);
        Pcapng.writePacket(file, Pcapng.Medium.LOOP, 0, loop);
        loop.release();
        frame.release();
        assertThat(lines(ByteBufUtil.getBytes(file)))
                .extracting(line -> line.format(0).substring(0, 49))
                .containsExactly(
                        "     1    0.000000  ethernet  ed.01.00 > ed.00.00",
                        "     2    0.000000  loop      ed.01.00 > ed.00.00");
    }

    @ParameterizedTest
    @ValueSource(strings = {"fcs.pcap", "t11.pcap.gz", "sll2.pcap", "vntag.pcap", "fc2-224.pcap"})
    void aSampleSavedInAnotherWayHasTheSameFrames(String name) throws IOException {
        assertThat(trace(sample("failing/" + name))).hasSize(69).isEqualTo(trace(sample("fcoe-t11.pcap")));
    }

    @Test
    void theSampleFromBeforeT11IsSound() throws IOException {
        List<String> lines = trace(sample("failing/fcoe-pre-t11.pcap"));
        assertThat(lines).hasSize(168).noneMatch(line -> line.matches(".*(\\[[a-z ]{7,}]|malformed.*)"));
        assertThat(lines.get(0)).startsWith("ed.01.00 > ed.00.00 0068 FCP_CMND INQUIRY");
    }

    private static byte[] sample(String name) throws IOException {
        Path file = Path.of(System.getProperty("tapeloop.root")).resolveSibling("shared/samples/" + name);
        assumeTrue(Files.exists(file), "skipped: the sample " + name + " is absent");
        return Files.readAllBytes(file);
    }
}
