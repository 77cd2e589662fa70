package org.tapeloop.tools.cartridge;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;
import static org.tapeloop.tools.trace.Framing.bytes;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.tapeloop.appliance.Appliance;
import org.tapeloop.appliance.Topology;
import org.tapeloop.tape.image.Packing;
import org.tapeloop.tools.exercise.Cli;

/** Other programs' cartridges and images come in as what they are, or the import says what they lost. */
class ImportTest {
    private static final Path SAMPLES = Path.of(System.getProperty("tapeloop.root"), "..", "shared", "samples");
    private static final String FLAGGED =
            "02000000 6161 02000000 03000080 62626200 03000080 00000080 00000080 02000000 6363 02000000 00000000";
    private static final String WRITE = "0A 00 000001 00";

    @TempDir
    @SuppressWarnings("NullAway.Init") // JUnit sets it
    Path folder;

    @Test
    void aHostFailsAtAFlaggedBlockAloneAndAnExportFlagsItAgain() throws Exception {
        Path image = file("in.tap", bytes(FLAGGED));
        try (Appliance library = serve("lto4");
                FcoeBareHost host = new FcoeBareHost(library.fcoeAddress().orElseThrow())) {
            assertThat(imported(image, "X")).contains("flags 2 blocks as bad (the first is object 1, at offset 10)");
            Cli verified = run("verify", "X");
            verified.assertRefused(1, "2 damaged objects");
            assertThat(verified.out()).contains("object 1: it was flagged as bad");
            run("export", "X", folder.resolve("out.aws")).assertRefused(1, "only a SIMH image can say so");
            ok("export", "X", folder.resolve("out.tap"));
            host.move(BareHost.FIRST_CELL + 1, BareHost.DRIVE);
            assertThat(outcomesOfReads(host, 6))
                    .containsExactly("GOOD aa", "3/11/00 ", "3/11/00 ", "GOOD cc", "0/00/01 ", "8/00/05 ");
        }
        assertThat(folder.resolve("out.tap")).hasSameBinaryContentAs(image);
        assertThat(folder.resolve("out.aws")).doesNotExist();
    }

    @Test
    void aFlaggedBlockOutlivesItsIndex() throws IOException {
        Path image = file("in.tap", bytes(FLAGGED));
        imported(image, "X");
        Files.delete(data().resolve("cartridges/X/0.index"));
        ok("export", "X", folder.resolve("out.tap"));
        assertThat(folder.resolve("out.tap")).hasSameBinaryContentAs(image);
    }

    @Test
    void formatsAreToldOrNamed() throws IOException {
        Path simh = file("expected", bytes("03000000 61626300 03000000 00000000"));
        Path tpc = file("a.tpc.xz", Images.pack(Packing.XZ, bytes("0300 61626300 0000")));
        run("import", tpc, "--barcode", "X").assertRefused(1, "--format tpc");
        run("import", tpc, "--barcode", "X", "--format", "p7b").assertRefused(2, "simh, e11, tpc, aws, het");
        run("import", simh, "--barcode", "CLN001CU").assertRefused(1, "is a cleaning cartridge");
        assertThat(imported(tpc, "T", "--format", "tpc")).contains("(TPC in xz)");
        assertThat(imported(file("e", bytes("03000000 616263 03000000 00000000 ffffffff 00")), "E"))
                .contains("(E11)", "goes on behind the end-of-medium marker at offset 15");
        for (String label : List.of("T", "E")) {
            ok("export", label, folder.resolve(label));
            assertThat(folder.resolve(label)).hasSameBinaryContentAs(simh);
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void endlessZerosLeaveNothing(boolean served) throws Exception {
        try (Appliance library = served ? serve("lto4") : null) {
            run("import", "/dev/zero", "--barcode", "X").assertRefused(1, "more than 100000 filemarks in a row");
            assertThat(data().resolve("scratch")).doesNotExist();
            imported(file("marks", new byte[4 * 100_001]), "X", "--no-limits");
            assertThat(facts("X").get("filemarks").asLong()).isEqualTo(100_001);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "3, U-616, 0, true, LTO-6",
        "4, U-18, 0, false, LTO-1",
        "5, U-416, 1, false, LTO-4-WORM",
        "6, U-932, 1, true, LTO-9-WORM",
        "3, U-516, 6, false, LTO-CLEAN",
        "6, DLT-IV, 6, false, DLT-CLEAN",
        "6, DLT-IV, 0, false, DLT-IV",
        "3, AIT-1, 0, false, AIT-1"
    })
    void anMhvtlCartridgeKeepsItsMediumAndProtection(
            int version, String density, int type, boolean writeProtected, String medium) throws IOException {
        Path source = new MhvtlFiles(version, density, type, writeProtected)
                .partition()
                .writeTo(folder);
        assertThat(imported(source, "OLD001L4")).doesNotContain("has become", "may be lost");
        assertThat(facts("OLD001L4").get("medium").asText()).isEqualTo(medium);
        assertThat(facts("OLD001L4").get("write_protected").asBoolean()).isEqualTo(writeProtected);
    }

    @Test
    void aHostFindsEveryPartitionAndTheCartridgeMemory() throws Exception {
        Path source = new MhvtlFiles(6, "U-616", MhvtlFiles.DATA, true)
                .attribute(0x080C, new byte[] {8, 1})
                .attribute(0x1500, new byte[] {1})
                .partitionBytes(0, 10)
                .partitionBytes(1, 80)
                .partitionBytes(2, 10)
                .partition("index", "")
                .partition("data", "more")
                .partition()
                .writeTo(folder);
        try (Appliance library = serve("lto6");
                FcoeBareHost host = new FcoeBareHost(library.fcoeAddress().orElseThrow())) {
            assertThat(imported(source, "X", "--capacity", "100MB"))
                    .contains("as write-protected LTO-6", "capacity of 100 MiB", "volume coherency", "attribute 1500h")
                    .doesNotContain("No drive");
            assertThat(ok("show", "X", "--json").json().get("partitions"))
                    .extracting(each -> Math.round(each.get("capacity_bytes").asLong() / 1e6))
                    .containsExactly(10L, 80L, 10L);
            host.move(BareHost.FIRST_CELL + 1, BareHost.DRIVE);
            assertThat(outcomesOfReads(host, 3)).containsExactly("GOOD index", "0/00/01 ", "8/00/05 ");
            host.drive("2B 02 00 00000000 00 01 00");
            assertThat(outcomesOfReads(host, 3)).containsExactly("GOOD data", "GOOD more", "8/00/05 ");
            assertThat(attribute(host, 0x0803, 16)).isEqualTo(ByteBuffer.wrap(bytes("0803 02 00a0 506179726f6c6c")));
            assertThat(attribute(host, 0x0003, 17)).isEqualTo(ByteBuffer.wrap(bytes("0003 80 0008 0000000000000008")));
            assertThat(host.send(true, WRITE, new byte[1]).outcome()).startsWith("7/27/");
        }
    }

    @Test
    void theOldLayoutHasItsCartridgeMemoryToo() throws Exception {
        Path source = new MhvtlFiles(3, "T10000A", MhvtlFiles.WORM, false)
                .partition("a")
                .writeTo(folder);
        try (Appliance library = serve("lto4");
                FcoeBareHost host = new FcoeBareHost(library.fcoeAddress().orElseThrow())) {
            assertThat(imported(source, "X")).contains("T10000A cartridge has become LTO-4", "stays write-once");
            host.move(BareHost.FIRST_CELL + 1, BareHost.DRIVE);
            assertThat(attribute(host, 0x0803, 16)).isEqualTo(ByteBuffer.wrap(bytes("0803 02 00a0 506179726f6c6c")));
            assertThat(host.send(true, WRITE, new byte[1]).outcome()).isEqualTo("7/30/0C");
        }
    }

    @Test
    void whatAnMhvtlCartridgeLosesIsSaid() throws IOException {
        Path two = new MhvtlFiles(6, "U-416", MhvtlFiles.DATA, false)
                .partition("a")
                .partition("b", "c")
                .writeTo(folder);
        run("import", two, "--barcode", "X").assertRefused(2, "LTO-4 has at most 1 partition");
        assertThat(imported(two, "A", "--partition", "1")).contains("It has 1 of mhvtl's 2 partitions");
        assertThat(facts("A").get("blocks").asLong()).isEqualTo(2);
        assertThat(imported(two, "B", "--medium", "LTO-5")).contains("has become LTO-5", "No drive of this library");
        assertThat(facts("B").get("blocks").asLong()).isEqualTo(3);
        run("import", two, "--barcode", "X", "--medium", "LTO-5", "--capacity", "100")
                .assertRefused(1, "give a larger --capacity");
        run("import", two.resolve("meta.0"), "--barcode", "X").assertRefused(1, "give the cartridge's folder");
        Files.write(two.resolve("indx.1"), new byte[0]);
        Files.write(two.resolve("data.1"), new byte[0]);
        Files.delete(two.resolve("mhvtl_data"));
        assertThat(imported(two, "C")).contains("The others were blank", "mhvtl_data is missing");
        Path discarding = new MhvtlFiles(6, "U-416", MhvtlFiles.NULL, false)
                .partition("a")
                .writeTo(folder);
        run("import", discarding, "--barcode", "X").assertRefused(1, "keeps no data");
    }

    @Test
    void theWormSampleCannotBeOverwritten() throws Exception {
        Path worm = sample("failing/V8WRM0LU");
        try (Appliance library = serve("lto4");
                FcoeBareHost host = new FcoeBareHost(library.fcoeAddress().orElseThrow())) {
            assertThat(imported(worm, "X")).contains("as LTO-4-WORM").doesNotContain("may be lost");
            host.move(BareHost.FIRST_CELL + 1, BareHost.DRIVE);
            assertThat(host.send(true, WRITE, new byte[1]).outcome()).isEqualTo("7/30/0C");
            assertThat(host.readAll())
                    .extracting(ByteBuffer::limit)
                    .containsExactly(65536, 65536, 65536, 65536, 45172, 0);
        }
    }

    @Test
    void theOtherSamplesAreWhatTheyAre() throws IOException {
        assertThat(imported(sample("failing/V8BLK0L6"), "BLANK")).contains("as LTO-6");
        assertThat(facts("BLANK").get("used_bytes").asLong()).isZero();
        assertThat(imported(sample("failing/flagged.tap"), "F")).contains("flags 1 block as bad (object 1,");
        ok("export", "F", folder.resolve("f.tap"));
        assertThat(folder.resolve("f.tap")).hasSameBinaryContentAs(sample("failing/flagged.tap"));
        imported(sample("failing/tape.aws.gz"), "G");
        ok("export", "G", folder.resolve("g.aws"));
        assertThat(folder.resolve("g.aws")).hasSameBinaryContentAs(sample("tape.aws"));
        imported(sample("failing/e11.tap"), "E");
        ok("export", "E", folder.resolve("e.tap"));
        assertThat(folder.resolve("e.tap"))
                .hasBinaryContent(bytes("0f000000" + "41".repeat(15) + "00 0f000000 50000000" + "42".repeat(80)
                        + "50000000 07000000" + "43".repeat(7) + "00 07000000 00000000 00000000"));
        run("import", sample("failing/ctss-lod.p7b"), "--barcode", "P").assertRefused(1, "seems to be a P7B image");
    }

    private static List<String> outcomesOfReads(BareHost host, int count) {
        List<String> outcomes = new ArrayList<>();
        while (outcomes.size() < count) {
            BareHost.Reply reply = host.send(true, "08 02 010000 00", new byte[0]);
            outcomes.add(reply.outcome() + " " + StandardCharsets.US_ASCII.decode(reply.data()));
        }
        return outcomes;
    }

    /** The start of READ ATTRIBUTE's answer from that attribute on, without the list's length. */
    private static ByteBuffer attribute(BareHost host, int id, int bytes) throws IOException {
        return host.good(true, "8C 00 000000 00 00 00 %04X %08X 00 00".formatted(id, bytes), new byte[0])
                .data()
                .position(4);
    }

    private static Path sample(String name) {
        assumeTrue(Files.exists(SAMPLES.resolve(name)), "skipped: the sample " + name + " is absent");
        return SAMPLES.resolve(name);
    }

    private Appliance serve(String driveModel) throws Exception {
        return Appliance.builder()
                .data(data())
                .topology(Topology.FABRIC)
                .drives(1)
                .driveModel(driveModel)
                .cartridges(1)
                .fcoe("127.0.0.1:0")
                .fibre("127.0.0.1:0")
                .http("127.0.0.1:0")
                .start();
    }

    private Path file(String name, byte[] content) throws IOException {
        return Files.write(folder.resolve(name), content);
    }

    private Path data() {
        return folder.resolve("data");
    }

    private String imported(Path source, String label, String... options) {
        return ok(Stream.concat(Stream.of("import", source, "--barcode", label), Stream.of(options))
                        .toArray())
                .out();
    }

    private JsonNode facts(String label) {
        return ok("show", label, "--json").json().at("/cartridge/facts");
    }

    private Cli ok(Object... words) {
        return CartridgeCli.ok(data(), words);
    }

    private Cli run(Object... words) {
        return CartridgeCli.run(data(), words);
    }
}
