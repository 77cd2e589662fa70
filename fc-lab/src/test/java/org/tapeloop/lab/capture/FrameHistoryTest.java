package org.tapeloop.lab.capture;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.tapeloop.lab.trace.PacketText;
import org.tapeloop.runtime.VirtualScheduler;

class FrameHistoryTest {
    private static final String WRITE = "0a0000280000";
    private static final String GOOD = "00".repeat(24);
    private static final String MEDIUM_ERROR =
            "0000000000000000 00000202 00000000 00000012 00000000" + "700003000000000a000000000c0000000000 0000";

    /** More commands than the history has room for. */
    private static final int MANY = 30_000;

    private final VirtualScheduler time = new VirtualScheduler();
    private final FrameHistory history = new FrameHistory(time, () -> 0);
    private String tag = "";

    /** Between a host at 0000e8 and a drive at 000001. Only the CRC is made up. */
    private ByteBuf frame(boolean fromHost, String rCtl, String type, int oxId, String payload) {
        String hex = "0efd00000001 0efd00000002" + tag + "8906 00000000000000000000000000 2e" + rCtl
                + (fromHost ? "000001 000000e8" : "0000e8 00000001") + type + (fromHost ? "290000" : "990000")
                + "00000000" + HexFormat.of().toHexDigits((short) oxId) + "ffff 00000000" + payload
                + "00000000 42000000";
        return Unpooled.wrappedBuffer(HexFormat.of().parseHex(hex.replace(" ", "")));
    }

    private void pass(boolean fromHost, String rCtl, String type, int oxId, String payload) {
        history.add(Pcapng.Medium.ETHERNET, frame(fromHost, rCtl, type, oxId, payload));
    }

    private void command(int oxId, String cdb) {
        pass(true, "06", "08", oxId, "0000000000000000 00000001" + cdb + "00".repeat(10) + "00002800");
    }

    private void write(int oxId, String status) {
        command(oxId, WRITE);
        pass(false, "05", "08", oxId, "00000000 00002800 00000000");
        pass(false, "07", "08", oxId, status);
    }

    /** It leaves the OX_IDs below 100h to the test. */
    private void backUp() {
        for (int block = 0; block < MANY; block++) {
            write(0x100 + block, GOOD);
        }
    }

    private void plogi(int oxId, String portName) {
        pass(true, "22", "01", oxId, "03000000" + "00".repeat(16) + portName + "00".repeat(88));
    }

    private List<KeptFrame> kept() {
        return history.excerpt(1, true).inOrder();
    }

    /** The summaries of those with a test's own OX_IDs. */
    private List<String> lines() {
        PacketText text = new PacketText();
        return kept().stream()
                .map(frame -> text.describe(frame.number(), frame.packet()))
                .filter(line -> line.oxId().startsWith("00"))
                .map(line -> line.summary().replaceFirst(",.*| \\[.*", ""))
                .toList();
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "81006064"})
    void aRecoveryAndItsCommandOutlastBackupsAndLogins(String vlanTag) {
        tag = vlanTag;
        write(1, GOOD);
        command(2, WRITE);
        backUp();
        pass(true, "22", "01", 3, "13000000 000000e8 0002ffff");
        pass(true, "32", "08", 4, "14000000 0002ffff 00000000 07000000");
        pass(false, "33", "08", 4, "02000000");
        pass(false, "07", "08", 2, GOOD);
        backUp();
        for (int login = 0; login < MANY; login++) {
            plogi(0x100 + login, "3000000000000011");
        }
        assertThat(lines())
                .containsExactly(
                        "FCP_CMND WRITE(6)",
                        "REC for OX_ID 0002",
                        "SRR for OX_ID 0002: status",
                        "ACC (SRR)",
                        "FCP_RSP (WRITE(6)) GOOD");
        assertThat(history.excerpt(1, false).forgotten() + kept().size()).isEqualTo(8 + 7L * MANY);
    }

    @Test
    void failuresAbortsAndOtherCommandsOutlastABackup() {
        write(1, MEDIUM_ERROR);
        command(2, WRITE);
        pass(true, "81", "00", 2, "");
        command(3, "010000000000");
        pass(false, "07", "08", 3, GOOD);
        backUp();
        assertThat(lines())
                .containsExactly(
                        "FCP_CMND WRITE(6)",
                        "FCP_XFER_RDY 10240 bytes at 0",
                        "FCP_RSP (WRITE(6)) CHECK CONDITION",
                        "FCP_CMND WRITE(6)",
                        "ABTS",
                        "FCP_CMND REWIND",
                        "FCP_RSP (REWIND) GOOD");
    }

    @Test
    void oneExchangeThatNeverEndsIsBoundedToo() {
        command(1, WRITE);
        for (int frame = 0; frame < MANY; frame++) {
            pass(false, "05", "08", 1, "00".repeat(2000));
        }
        assertThat(kept().stream().mapToInt(frame -> frame.packet().length()).sum())
                .isBetween(1, 2 * KeptExchanges.SHARE_BYTES);
    }

    @Test
    void aDataFrameAllocatesNothing() {
        command(1, WRITE);
        List<ByteBuf> data =
                List.of(frame(true, "01", "08", 1, "00".repeat(2048)), frame(false, "01", "08", 1, "00".repeat(2048)));
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        long before = threads.getCurrentThreadAllocatedBytes();
        for (int frame = 0; frame < MANY; frame++) {
            history.add(Pcapng.Medium.ETHERNET, data.get(frame % 2));
        }
        assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(MANY);
        assertThat(kept()).hasSize(1);
    }

    @Test
    void dataIsOnlyForALiveTraceApartFromTheAnswerToAnInquiry() {
        history.watchData();
        command(1, "120000002400");
        pass(false, "01", "08", 1, "08" + "00".repeat(35));
        command(2, "b52000100000");
        pass(true, "01", "08", 2, "00100030 40000202 01000000 00000000 00000020" + "a5".repeat(32));
        assertThat(kept()).hasSize(4);
        assertThat(history.excerpt(1, false).inOrder())
                .as("what a saved capture holds")
                .hasSize(3)
                .noneMatch(frame -> ByteBufUtil.hexDump(frame.packet().bytes()).contains("a5a5"));
        time.advance(Duration.ofSeconds(11));
        pass(true, "01", "08", 2, "00".repeat(32));
        assertThat(kept()).hasSize(3);
    }

    @Test
    void aFrameKeepsTheNameThatItsAddressHadThen() {
        plogi(1, "3000000000000011");
        command(2, WRITE);
        plogi(3, "3000000000000022");
        pass(false, "23", "01", 3, "01000000 00050000");
        assertThat(kept().stream().map(frame -> frame.sourceNames() + ">" + frame.destinationNames()))
                .containsExactly(
                        "[30:00:00:00:00:00:00:11]>[]",
                        "[30:00:00:00:00:00:00:11]>[]",
                        "[30:00:00:00:00:00:00:22]>[]",
                        "[]>[30:00:00:00:00:00:00:22]");
    }

    @Test
    void aFrameThatIsCutAnywhereIsKept() {
        ByteBuf whole = frame(true, "22", "01", 1, "03000000" + "00".repeat(112));
        int shortest = 18;
        for (int length = shortest; length < whole.readableBytes(); length++) {
            history.add(Pcapng.Medium.ETHERNET, whole.slice(0, length));
        }
        assertThat(kept()).hasSize(whole.readableBytes() - shortest);
    }
}
