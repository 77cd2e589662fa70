package org.tapeloop.tools.trace;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HexFormat;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.tapeloop.appliance.Appliance;
import org.tapeloop.appliance.Topology;
import org.tapeloop.fc.frame.Eof;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.frame.FrameHeader;
import org.tapeloop.fc.frame.Sof;
import org.tapeloop.host.BuiltInHost;
import org.tapeloop.host.LoopHostLink;
import org.tapeloop.lab.capture.CaptureReader;
import org.tapeloop.lab.capture.Packet;
import org.tapeloop.lab.capture.Pcapng;
import org.tapeloop.lab.trace.PacketText;
import org.tapeloop.tools.Tapeloop;
import org.tapeloop.transport.Endpoint;
import picocli.CommandLine;

class TraceTest {
    @TempDir
    Path folder;

    record Result(int exit, String out, String err) {}

    private static Result tapeloop(StringWriter err, String... arguments) {
        StringWriter out = new StringWriter();
        CommandLine command =
                Tapeloop.commandLine().setOut(new PrintWriter(out, true)).setErr(new PrintWriter(err, true));
        return new Result(command.execute(arguments), out.toString(), err.toString());
    }

    private static Result tapeloop(String... arguments) {
        return tapeloop(new StringWriter(), arguments);
    }

    @Test
    void aLiveTraceAndACaptureShowAHostLoggingIn() throws Exception {
        try (Appliance appliance = Appliance.builder()
                .data(folder)
                .drives(1)
                .topology(Topology.PRIVATE_LOOP)
                .fibre("127.0.0.1:0")
                .http("127.0.0.1:0")
                .start()) {
            assertThat(appliance.awaitReady(Duration.ofMinutes(1))).isTrue();
            String http = "--http=" + Endpoint.format(appliance.httpAddress());
            assertThat(tapeloop("capture", "stop", http).err()).contains("no capture is running");
            assertThat(tapeloop("capture", "start", "../library.db", http).exit())
                    .isEqualTo(2);
            assertThat(tapeloop("capture", "start", "login", http).out()).contains("Capturing to ");
            assertThat(tapeloop("capture", "start", "other", http).err()).contains("stop it first");

            StringWriter err = new StringWriter();
            CompletableFuture<Result> live = CompletableFuture.supplyAsync(
                    () -> tapeloop(err, "trace", "--count", "5", http), task -> new Thread(task).start());
            while (!live.isDone() && !err.toString().contains("Tracing")) {
                Thread.sleep(10);
            }
            try (BuiltInHost host = BuiltInHost.attach(
                    new LoopHostLink(
                            (InetSocketAddress) appliance.fibreAddress().orElseThrow(), 0),
                    BuiltInHost.newPortName())) {
                assertThat(host.discover(Duration.ofMinutes(1))).isNotEmpty();
            }
            assertThat(live.get(1, TimeUnit.MINUTES).out()).hasLineCount(5).contains("LISM");

            assertThat(tapeloop("capture", "stop", http, "--json").out()).contains("\"missed_frames\" : 0");
            assertThat(tapeloop("capture", "start", "login", http).err()).contains("exists already");
            assertThat(tapeloop("trace", folder.resolve("captures/login.pcapng").toString())
                            .out())
                    .containsSubsequence(
                            "LISM",
                            "LILP",
                            "ADISC 3",
                            "LOGO",
                            "PLOGI 3",
                            "ACC (PLOGI) 50:01:04",
                            "PRLI initiator retry confirm task-retry-id",
                            "ACC (PRLI) target");
        }
    }

    @Test
    void damagedFramesAreShownAsSuch() throws IOException {
        String fcoe = "0efd00000001 0efd00000002 8906 00000000000000000000000000 2e";
        String frames = Stream.of(
                        fcoe
                                + "06000001 00000002 08290000 00000000 1234ffff 00000000 0000000000000000 00000001 0a000028000000000000000000000000 00002800 deadbeef 42000000",
                        fcoe + "07000002 00000001 08990000 00000000 12340001 00000000 0000 0000 00000000 42000000",
                        fcoe,
                        "01")
                .map(frame -> frame.replace(" ", ""))
                .map(frame -> "00000001 00000002 %08x %08x %s".formatted(frame.length() / 2, frame.length() / 2, frame))
                .collect(Collectors.joining());
        Path file = Files.write(
                folder.resolve("a.pcap"),
                HexFormat.of()
                        .parseHex(("a1b2c3d4 00020004 00000000 00000000 0000ffff 00000001" + frames + "0000")
                                .replace(" ", "")));
        Result result = tapeloop("trace", file.toString());
        assertThat(result.out().lines())
                .satisfiesExactly(
                        line -> assertThat(line)
                                .endsWith(
                                        "00.00.02 > 00.00.01  FCP  1234  FCP_CMND WRITE(6), LUN 0, 10240 bytes [0a 00 00 28 00 00] [bad crc]"),
                        line -> assertThat(line).contains("malformed: FCP_RSP has 4 bytes"),
                        line -> assertThat(line).contains("malformed: an FCoE frame has 14 bytes"),
                        line -> assertThat(line).contains("a runt of 1 bytes"));
        assertThat(result.err()).contains("cut short").hasLineCount(1);
        assertThat(result.exit()).isEqualTo(1);
    }

    @ParameterizedTest
    @CsvSource({"01.00.EF, 1", "0e:fd:00:00:00:01, 1", "01:00:ef, 2", "00.ef, 2"})
    void anAddressThatNoFrameCouldHaveIsRefused(String address, int exit) {
        Result result =
                tapeloop("trace", "--address", address, folder.resolve("none").toString());
        assertThat(result.err()).contains(exit == 2 ? "is not an address such as 01.00.ef" : "no such file");
        assertThat(result.exit()).isEqualTo(exit);
    }

    @Test
    void aFileThatIsNoCaptureIsNamed() throws IOException {
        assertThat(tapeloop(
                                "trace",
                                Files.writeString(folder.resolve("a"), "hello").toString())
                        .err())
                .contains("not a pcap or pcapng file");
        assertThat(tapeloop("trace", folder.resolve("b").toString()).err()).contains("no such file");
    }

    @Test
    void noMutationOfACaptureThrows() throws IOException {
        ByteBuf valid = Unpooled.buffer();
        Pcapng.writeHeader(valid);
        SplittableRandom random = new SplittableRandom(1);
        for (int rCtl : new int[] {0x01, 0x02, 0x03, 0x05, 0x06, 0x07, 0x22, 0x23, 0x32, 0x33, 0x81}) {
            for (int type : new int[] {0x00, 0x01, 0x08, 0x20}) {
                byte[] payload = new byte[random.nextInt(40)];
                random.nextBytes(payload);
                ByteBuf frame = Pcapng.wrap(
                        new Frame(
                                Sof.I3,
                                new FrameHeader(rCtl, 1, 0, 2, type, 0, 0, 0, 0, 1, 1, 0),
                                Unpooled.wrappedBuffer(payload),
                                Eof.T),
                        ByteBufAllocator.DEFAULT);
                Pcapng.writePacket(valid, Pcapng.Medium.LOOP, 0, frame);
                frame.release();
            }
        }
        long decoded = 0;
        for (int run = 0; run < 2000; run++) {
            byte[] bytes = ByteBufUtil.getBytes(valid);
            random.ints(8, 0, bytes.length).forEach(at -> bytes[at] = (byte) random.nextInt());
            try {
                CaptureReader reader = new CaptureReader(new java.io.ByteArrayInputStream(bytes));
                PacketText text = new PacketText();
                for (Packet packet = reader.next(); packet != null; packet = reader.next()) {
                    assertThat(text.describe(++decoded, packet).summary()).isNotBlank();
                }
            } catch (IOException refused) {
                assertThat(refused).hasMessageStartingWith("it ");
            }
        }
        assertThat(decoded).isGreaterThan(20_000);
    }
}
