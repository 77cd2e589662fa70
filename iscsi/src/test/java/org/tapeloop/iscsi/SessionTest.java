package org.tapeloop.iscsi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.tapeloop.scsi.local.LocalInitiator;
import org.tapeloop.scsi.local.LocalTask;
import org.tapeloop.scsi.sam.Initiator;
import org.tapeloop.scsi.sam.Lun;
import org.tapeloop.scsi.sam.TargetPortId;

class SessionTest {
    private static final String[] DIGESTS = {"HeaderDigest=CRC32C", "DataDigest=CRC32C"};

    private final Rig rig = new Rig();

    @AfterEach
    void close() {
        rig.close();
    }

    /** The vectors of RFC 7143, A.4, in the order of the wire. */
    @ParameterizedTest
    @CsvSource({"0, 0, aa36918a", "255, 0, 43aba862", "0, 1, 4e79dd46", "31, -1, 5cdb3f11"})
    void theDigestIsTheRfcs(int first, int step, String digest) {
        ByteBuf data = Unpooled.buffer();
        IntStream.range(0, 32).forEach(i -> data.writeByte(first + i * step));
        assertThat(ByteBufUtil.hexDump(Unpooled.buffer().writeIntLE(Digest.of(data))))
                .isEqualTo(digest);
    }

    @ParameterizedTest
    @CsvSource({
        "1, 1, 1, 1",
        "262144, 262144, 262144, 99999",
        "100001, 0, 0, 7",
        "100001, 1001, 1001, 4096",
        "100001, 0, 65536, 4096",
        "700003, 8192, 262144, 50000"
    })
    void aBlockIsWrittenByAnyMixOfImmediateUnsolicitedAndSolicitedData(
            int length, int immediate, int unsolicited, int readBytes) {
        Host host = rig.host("a", DIGESTS[0], DIGESTS[1], "InitialR2T=No", "FirstBurstLength=262144");
        host.readBytes = readBytes;
        byte[] block = Rig.block(length);
        host.send(
                host.command(unsolicited > immediate ? Host.WRITE_WITH_MORE : Host.WRITE, 0x0A, length),
                Arrays.copyOf(block, immediate));
        host.sendSequence(-1, block, immediate, unsolicited);
        int r2ts = 0;
        for (int sent = unsolicited; sent < length; r2ts++) {
            Host.Pdu r2t = host.next();
            int burst = Math.min(262144, length - sent);
            assertThat(List.of(r2t.u8(0), r2t.u32(24), r2t.u32(36), r2t.u32(40), r2t.u32(44)))
                    .containsExactly(0x31, 2, r2ts, sent, burst);
            host.sendSequence(r2t.u32(20), block, sent, sent + burst);
            sent += burst;
        }
        Host.Pdu response = host.next();
        assertThat(response.outcome()).isEqualTo("GOOD");
        assertThat(List.of(response.u8(1), response.u32(24), response.u32(36))).containsExactly(0x80, 2, r2ts);
        assertThat(rig.blocks).containsExactly(block);
    }

    @Test
    void aReadIsCutIntoSegmentsAndBurstsAndItsLastPduHasTheStatus() {
        Host host = rig.host("a", DIGESTS[0], DIGESTS[1], "MaxRecvDataSegmentLength=1000", "MaxBurstLength=1500");
        rig.blocks.add(Rig.block(2601));
        host.send(host.command(Host.READ, 0x08, 2601));
        ByteBuf all = Unpooled.buffer();
        List<String> pdus = new ArrayList<>();
        while (host.hasInput()) {
            Host.Pdu pdu = host.next();
            pdus.add("%02X %02X %d %d".formatted(pdu.u8(0), pdu.u8(1), pdu.u32(36), pdu.u32(40)));
            all.writeBytes(pdu.data());
        }
        assertThat(pdus).containsExactly("25 00 0 0", "25 80 1 1000", "25 00 2 1500", "25 81 3 2500");
        assertThat(ByteBufUtil.getBytes(all)).isEqualTo(rig.blocks.get(0));
    }

    @Test
    void residualsSayWhatDidNotMove() {
        Host host = rig.host("a");
        rig.blocks.add(Rig.block(100));
        host.send(host.command(Host.READ, 0x08, 512));
        assertThat(host.next().data().readableBytes()).isEqualTo(100);
        Host.Pdu under = host.next();
        assertThat(under.outcome()).isEqualTo("0/00/00");
        assertThat(List.of(under.u8(1), under.u32(36), under.u32(44))).containsExactly(0x82, 1, 412);

        host.send(host.command(Host.READ, 0x08, 100).setInt(20, 60));
        Host.Pdu over = host.next();
        assertThat(List.of(over.u8(1), over.data().readableBytes(), over.u32(44)))
                .containsExactly(0x85, 60, 40);

        host.send(host.command(Host.WRITE, 0x0A, 10).setInt(20, 16), Rig.block(16));
        assertThat(host.next().u32(44)).isEqualTo(6);
        assertThat(rig.blocks.get(1)).isEqualTo(Arrays.copyOf(Rig.block(16), 10));
    }

    @Test
    void aRefusedWriteGetsItsStatusOnlyAfterItsUnsolicitedData() {
        Host host = new Host(rig, "a");
        host.logIn(Rig.TARGET, "InitialR2T=No");
        host.send(host.command(Host.WRITE_WITH_MORE, 0x0A, 20000));
        assertThat(host.hasInput()).isFalse();
        host.sendSequence(-1, Rig.block(20000), 0, 20000);
        assertThat(host.next().outcome()).isEqualTo("6/29/00");
        assertThat(rig.blocks).isEmpty();
    }

    @Test
    void aWriteThatIsCutAtAnyByteAndSentAgainRunsAtMostOnce() {
        byte[] block = Rig.block(50);
        int whole = 48 + 4 + 52 + 4;
        for (int cut = 0; cut <= whole; cut++) {
            Host before = rig.host("a", DIGESTS);
            before.sendBytes(Arrays.copyOf(before.encode(before.command(Host.WRITE, 0x0A, 50), block), cut));
            Host after = new Host(rig, "a");
            after.logIn(Rig.TARGET);
            assertThat(before.closed).as("reinstated").isTrue();
            after.send(after.command(Host.WRITE, 0x0A, 50), block);
            assertThat(after.next().outcome()).isEqualTo("6/29/07");
            assertThat(rig.blocks).hasSize(cut == whole ? 1 : 0);
        }
    }

    @ParameterizedTest
    @CsvSource({"false, false", "true, false", "false, true"})
    void writesThatAreSentAgainTogetherAreAllRefused(boolean unitIsBusy, boolean firstDataIsLate) {
        rig.host("a").connection.close();
        Host other = rig.host("b");
        if (unitIsBusy) {
            other.startWrite(10);
        }
        Host host = new Host(rig, "a");
        host.logIn(Rig.TARGET, "InitialR2T=No");
        host.send(host.command(Host.WRITE_WITH_MORE, 0x0A, 8), new byte[firstDataIsLate ? 4 : 8]);
        ByteBuf rest = host.dataOut(Host.FINAL, -1, 0, 4);
        host.send(host.command(Host.WRITE, 0x0A, 8), new byte[8]);
        if (firstDataIsLate) {
            host.send(rest, new byte[4]);
        }
        host.send(host.command(Host.WRITE, 0x0A, 8), new byte[8]);
        other.connection.close();
        rig.time.settle();

        assertThat(IntStream.range(0, 3).mapToObj(i -> host.next().outcome())).containsOnly("6/29/07");
        assertThat(rig.blocks).isEmpty();
        assertThat(host.testUnitReady()).isEqualTo("GOOD");
    }

    @Test
    void commandsThatWaitWhenTheConnectionIsLostNeverRun() {
        Host host = rig.host("a");
        host.startWrite(10);
        host.send(host.command(Host.WRITE, 0x0A, 10), Rig.block(10));
        host.connection.close();
        rig.time.settle();
        assertThat(rig.blocks).isEmpty();
        assertThat(rig.host("b").testUnitReady()).isEqualTo("GOOD");
    }

    @Test
    void aRepeatedCmdSnIsIgnoredAndAFullWindowTakesNoCommand() {
        Host host = rig.host("a");
        byte[] write = host.encode(host.command(Host.WRITE, 0x0A, 4), Rig.block(4));
        host.sendBytes(write);
        host.next();
        host.sendBytes(write);
        assertThat(host.hasInput()).isFalse();
        assertThat(rig.blocks).hasSize(1);

        host.startWrite(10);
        IntStream.range(0, 32).forEach(i -> host.send(host.command(Host.FINAL, 0, 0)));
        host.send(host.request(0x41, Host.FINAL));
        host.assertRejected(0x06, false);
        host.send(host.request(0x40, Host.FINAL));
        Host.Pdu nop = host.next();
        assertThat(List.of(nop.u32(28), nop.u32(32))).containsExactly(host.cmdSn - 1, host.cmdSn - 2);
    }

    @Test
    void aHostThatDoesNotReadIsNotListenedTo() {
        Host host = rig.host("a");
        host.writable = false;
        host.send(host.command(Host.WRITE, 0x0A, 40000), Rig.block(40000));
        assertThat(rig.blocks).isEmpty();
        host.writable = true;
        host.connection.onWritable();
        assertThat(host.next().outcome()).isEqualTo("GOOD");
        assertThat(rig.blocks).containsExactly(Rig.block(40000));
    }

    @Test
    void anInternalErrorAmongPdusThatHadToWaitEndsTheSession() {
        Host host = rig.host("a");
        host.writable = false;
        host.send(host.request(0x40, Host.FINAL));
        host.send(host.command(Host.WRITE, 0x0A, 4), Rig.block(4));
        host.writable = true;
        host.onFlush = () -> {
            throw new OutOfMemoryError();
        };
        assertThatThrownBy(host.connection::onWritable).isInstanceOf(OutOfMemoryError.class);
        assertThat(host.closed).isTrue();
        host.connection.onWritable();
        assertThat(rig.blocks).isEmpty();
    }

    @Test
    void pingsAreAnsweredAndSentAndASilentHostIsDropped() {
        Host host = rig.host("a");
        host.send(host.request(0x00, Host.FINAL).setInt(20, -1), Rig.block(5));
        assertThat(ByteBufUtil.getBytes(host.next().data())).isEqualTo(Rig.block(5));

        rig.time.advance(Duration.ofSeconds(60));
        Host.Pdu ping = host.next();
        assertThat(List.of(ping.u8(0), ping.u32(16))).containsExactly(0x20, -1);
        host.send(host.request(0x40, Host.FINAL).setInt(16, -1).setInt(20, ping.u32(20)));
        rig.time.advance(Duration.ofSeconds(60));
        assertThat(host.closed).isFalse();
        rig.time.advance(Duration.ofSeconds(30));
        assertThat(host.closed).isTrue();
    }

    @Test
    void aHostThatAnswersPingsButWithholdsItsDataDoesNotKeepTheDrive() {
        Host host = rig.host("a");
        host.startWrite(10);
        for (int period = 0; period < 2; period++) {
            assertThat(host.closed).isFalse();
            host.send(host.request(0x40, Host.FINAL));
            rig.time.advance(Duration.ofSeconds(30));
        }
        assertThat(host.closed).isTrue();
    }

    @Test
    void anAbortedWriteGetsNoStatusAndItsLateDataIsDropped() {
        Host host = rig.host("a");
        Host.Pdu r2t = host.startWrite(10);
        int write = host.tag;
        assertThat(host.manage(1, write)).isZero();
        host.send(host.dataOut(Host.FINAL, r2t.u32(20), 0, 0).setInt(16, write), Rig.block(10));
        assertThat(host.manage(1, write)).as("no such task").isOne();
        host.cmdSn++;
        assertThat(host.manage(1, 99)).as("numbered and never sent").isZero();
        rig.time.settle();
        assertThat(host.testUnitReady()).isEqualTo("GOOD");
        assertThat(rig.blocks).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"4, 6/2F/00", "5, 6/29/03", "6, 6/29/03"})
    void clearingAndResettingReachTheCommandsOfEveryPort(int function, String attention) {
        Host actor = rig.host("a");
        Host victim = rig.host("b");
        LocalInitiator fibreChannel = LocalInitiator.attach(rig.time, rig.port(TargetPortId.Fcp.only(1)), 7);
        fibreChannel.takeAttentions();
        victim.startWrite(10);
        LocalTask waiting = fibreChannel.start("00");
        assertThat(actor.manage(function, -1)).isZero();
        rig.time.settle();
        assertThat(victim.hasInput()).isFalse();
        assertThat(victim.testUnitReady()).isEqualTo(attention);
        assertThat(waiting.outcome()).isEqualTo("ABORTED");
        assertThat(fibreChannel.takeAttentions()).containsExactly(attention);
    }

    @Test
    void clearTaskSetAtAFibreChannelPortReachesIscsiCommands() {
        Host victim = rig.host("a");
        victim.startWrite(10);
        rig.port(TargetPortId.Fcp.only(1)).clearTaskSet(new Initiator.Fcp(7), Lun.ZERO);
        assertThat(victim.testUnitReady()).isEqualTo("6/2F/00");
    }

    @Test
    void otherFunctionsGetTheirResponsesAndAColdResetClosesTheTargetsSessions() {
        Host host = rig.host("a");
        Host other = rig.host("b");
        assertThat(IntStream.of(2, 3, 8, 20).map(function -> host.manage(function, -1)))
                .containsExactly(0, 5, 4, 255);
        host.send(host.request(0x42, Host.FINAL | 5).setByte(9, 3));
        assertThat(host.next().u8(2)).as("no such LUN").isEqualTo(2);
        assertThat(host.manage(7, -1)).isZero();
        assertThat(List.of(host.closed, other.closed)).containsOnly(true);
    }

    @ParameterizedTest
    @CsvSource({"0, 5, 0", "1, 0, 0", "1, 5, 1", "2, 0, 2"})
    void aLogoutEndsTheSessionIfItNamesIt(int reason, int cid, int response) {
        Host host = rig.host("a");
        host.send(host.request(0x46, Host.FINAL | reason).setShort(20, cid));
        Host.Pdu answer = host.next();
        assertThat(List.of(answer.u8(0), answer.u8(2))).containsExactly(0x26, response);
        assertThat(host.closed).isEqualTo(response == 0);
        assertThat(rig.portal.sessions()).hasSize(response == 0 ? 0 : 1);
    }

    @ParameterizedTest
    @CsvSource({
        "unknown opcode, 5, false",
        "snack, 3, false",
        "second login, 4, true",
        "skipped CmdSN, 4, true",
        "tag in use, 7, true",
        "reserved tag, 9, true",
        "long segment, 4, true",
        "data with a read, 4, true",
        "unsolicited data, 4, true",
        "wrong transfer tag, 9, true",
        "wrong DataSN, 4, true",
        "wrong offset, 4, true",
        "too much data, 4, true",
        "too little data, 4, true",
        "data digest, 2, true"
    })
    void badInputIsRejectedWritesNothingAndHarmsNoOtherSession(String mistake, int reason, boolean closes) {
        Host bystander = rig.host("b");
        Host host = rig.host("a", DIGESTS);
        int transfer = host.startWrite(8).u32(20);
        switch (mistake) {
            case "unknown opcode" -> host.send(Host.header(0x1C, Host.FINAL));
            case "snack" -> host.send(Host.header(0x10, Host.FINAL));
            case "second login" -> host.send(host.loginHeader(Host.TO_FULL_FEATURE));
            case "skipped CmdSN" -> host.send(host.command(Host.FINAL, 0, 0).setInt(24, host.cmdSn));
            case "tag in use" -> host.send(host.command(Host.FINAL, 0, 0).setInt(16, host.tag - 1));
            case "reserved tag" -> host.send(host.command(Host.FINAL, 0, 0).setInt(16, -1));
            case "long segment" -> host.send(host.request(0x40, Host.FINAL), new byte[262145]);
            case "data with a read" -> host.send(host.command(Host.READ, 0x08, 8), new byte[8]);
            case "unsolicited data" -> host.send(host.command(Host.WRITE_WITH_MORE, 0x0A, 8));
            case "wrong transfer tag" -> host.send(host.dataOut(Host.FINAL, -1, 0, 0), new byte[8]);
            case "wrong DataSN" -> host.send(host.dataOut(Host.FINAL, transfer, 1, 0), new byte[8]);
            case "wrong offset" -> host.send(host.dataOut(Host.FINAL, transfer, 0, 4), new byte[4]);
            case "too much data" -> host.send(host.dataOut(Host.FINAL, transfer, 0, 0), new byte[9]);
            case "too little data" -> host.send(host.dataOut(Host.FINAL, transfer, 0, 0), new byte[7]);
            default -> {
                byte[] pdu = host.encode(host.dataOut(Host.FINAL, transfer, 0, 0), new byte[8]);
                pdu[55] ^= 1;
                host.sendBytes(pdu);
            }
        }
        host.assertRejected(reason, closes);
        host.connection.close();
        rig.time.settle();
        assertThat(rig.blocks).isEmpty();
        assertThat(bystander.testUnitReady()).isEqualTo("GOOD");
    }

    @Test
    void aWrongHeaderDigestClosesTheConnectionWithNoReject() {
        Host host = rig.host("a", DIGESTS);
        byte[] pdu = host.encode(host.command(Host.FINAL, 0, 0));
        pdu[48] ^= 1;
        host.sendBytes(pdu);
        assertThat(host.hasInput()).isFalse();
        assertThat(host.closed).isTrue();
    }
}
