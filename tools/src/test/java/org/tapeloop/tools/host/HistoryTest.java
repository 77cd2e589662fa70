package org.tapeloop.tools.host;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.tapeloop.appliance.ApplianceBuilder;
import org.tapeloop.appliance.Topology;

/** The journal of a whole library, as {@code library history} and {@code cartridge list} show it. */
class HistoryTest {
    private static final String HOST = "10:00:00:00:c9:00:00:01";

    @TempDir
    Path folder;

    private ApplianceBuilder library() {
        return Lab.library(folder.resolve("data"), Topology.VN2VN).iscsi("127.0.0.1:0");
    }

    private Lab.Run stopped(String line) {
        return Lab.Run.of((line + " --data " + folder.resolve("data")).split(" "));
    }

    /** One line for each entry, the oldest first. */
    private static List<String> story(Lab.Run history) throws IOException {
        history.succeeded();
        List<String> lines = new ArrayList<>();
        for (JsonNode entry : history.json().path("entries")) {
            lines.add(
                    0,
                    Stream.of(
                                    "/actor",
                                    "/action",
                                    "/from",
                                    "/place",
                                    "/extent/first_object",
                                    "/extent/blocks",
                                    "/extent/filemarks",
                                    "/extent/bytes")
                            .map(key -> entry.at(key).asText())
                            .filter(text -> !text.isEmpty())
                            .collect(Collectors.joining(" ")));
        }
        return lines;
    }

    @Test
    void aBackupIsRememberedAfterAStop() throws Exception {
        Instant before = Instant.now().minusSeconds(1);
        try (Lab lab = new Lab(library())) {
            Path file = Lab.randomFile(folder.resolve("file"), 30_000);
            lab.host("--port-name " + HOST + " write --cartridge TL0001L4 --block-size 10000", file)
                    .succeeded();
            lab.host("--port-name " + HOST + " move drive:0 slot:1").succeeded();
        }
        assertThat(story(stopped("library history TL0001L4 --json")))
                .containsExactly(
                        HOST + " loaded slot:1 drive:0",
                        HOST + " wrote drive:0 0 3 1 30000",
                        HOST + " unloaded drive:0",
                        HOST + " moved drive:0 slot:1");
        assertThat(stopped("library history --limit 3").succeeded())
                .hasLineCount(4)
                .containsPattern(HOST + " +wrote +TL0001L4 +drive:0 +30 KB in 3 blocks and 1 filemark, from object 0");
        JsonNode cartridges = stopped("cartridge list --json").json().path("cartridges");
        assertThat(cartridges.at("/0/last_write/writer").asText()).isEqualTo(HOST);
        assertThat(Instant.parse(cartridges.at("/0/last_write/time").asText())).isBetween(before, Instant.now());
        assertThat(cartridges.at("/1/last_write").isNull()).isTrue();
        assertThat(stopped("cartridge list").succeeded()).containsPattern("TL0001L4 .*Z +" + HOST);
    }

    @Test
    void anIscsiHostsOverwriteEraseAndReloadAreTold() throws Exception {
        try (Lab lab = new Lab(library());
                IscsiHost host = new IscsiHost(lab.appliance, "drive0")) {
            lab.host("--port-name " + HOST + " move TL0002L4 drive:0").succeeded();
            host.takeAttentions(0);
            for (String cdb : List.of(
                    "10 00 000002 00",
                    "11 01 FFFFFF 00",
                    "10 00 000001 00",
                    "19 00 000000 00",
                    "1B 00 0000 00 00",
                    "1B 00 0000 00 00",
                    "1B 00 0000 01 00")) {
                assertThat(host.send(0, cdb)).as(cdb).isEqualTo("GOOD");
            }
            List<String> story = story(lab.api("library history --json"));
            assertThat(story.subList(1, story.size()))
                    .allMatch(line -> line.startsWith("iqn.") && !line.contains(",i,"))
                    .map(line -> line.substring(line.indexOf(' ') + 1))
                    .containsExactly(
                            "wrote drive:0 0 0 2 0",
                            "wrote drive:0 1 0 1 0",
                            "erased drive:0 2 0 0 0",
                            "unloaded drive:0",
                            "loaded drive:0");
        }
    }

    @Test
    void anIscsiHostIsNotTakenForSomebodyElseWhateverItsName() throws Exception {
        try (Lab lab = new Lab(library())) {
            lab.host("move TL0002L4 drive:0").succeeded();
            for (String name : List.of("operator", "library", HOST)) {
                try (IscsiHost host = new IscsiHost(lab.appliance, "drive0", name)) {
                    host.takeAttentions(0);
                    assertThat(host.send(0, "19 00 000000 00")).isEqualTo("GOOD");
                }
                assertThat(story(lab.api("library history --limit 1 --json")))
                        .containsExactly("iscsi:" + name + " erased drive:0 0 0 0 0");
            }
        }
    }

    @Test
    void aDeletionThatFailsIsNotRecordedAsOne() throws Exception {
        try (Lab lab = new Lab(library())) {
            Files.writeString(folder.resolve("data/scratch"), "in the way");
            lab.api("cartridge delete -y TL0001L4").failed(1, "scratch");
        }
        assertThat(stopped("cartridge list").succeeded()).containsPattern("TL0001L4 +shelf ");
        assertThat(story(stopped("library history --json"))).containsExactly("operator removed slot:1 shelf");
    }

    @Test
    void theOperatorIsRememberedWhetherOrNotTheLibraryRuns() throws Exception {
        try (Lab lab = new Lab(library())) {
            lab.api("cartridge create NEW001L4").succeeded();
            lab.api("cartridge protect NEW001L4").succeeded();
            lab.api("cartridge delete -y NEW001L4").failed(1, "write-protected");
            lab.api("library remove NEW001L4").succeeded();
            lab.api("library create NEW002L4").succeeded();
            assertThat(story(stopped("library history NEW002L4 --json"))).containsExactly("operator created");
        }
        stopped("cartridge protect --off NEW001L4").succeeded();
        stopped("cartridge delete -y NEW001L4").succeeded();
        Path image = Files.write(folder.resolve("a.tap"), new byte[] {2, 0, 0, 0, 'a', 'b', 2, 0, 0, 0, 0, 0, 0, 0});
        stopped("cartridge import " + image + " --barcode NEW001L4").succeeded();
        assertThat(story(stopped("library history NEW001L4 --json")))
                .containsExactly(
                        "operator created",
                        "operator inserted shelf slot:4",
                        "operator protected",
                        "operator removed slot:4 shelf",
                        "operator unprotected",
                        "operator deleted",
                        "operator imported 0 1 1 "
                                + stopped("cartridge show NEW001L4 --json")
                                        .json()
                                        .at("/cartridge/facts/used_bytes"));
    }

    @Test
    void aReconfigurationTellsWhereItPutACartridge() throws Exception {
        try (Lab lab = new Lab(library().drives(2))) {
            lab.host("move slot:2 drive:1").succeeded();
        }
        stopped("library reconfigure --drives 1 --yes").succeeded();
        assertThat(story(stopped("library history --limit 1 --json"))).containsExactly("operator moved drive:1 slot:2");
    }

    @Test
    void aDamagedJournalStopsNoBackup() throws Exception {
        new Lab(library()).close();
        Files.writeString(folder.resolve("data/history.db"), "not a database".repeat(100));
        try (Lab lab = new Lab(library())) {
            lab.host("write --cartridge TL0001L4", Lab.randomFile(folder.resolve("file"), 100))
                    .succeeded();
            lab.api("cartridge list").succeeded();
            lab.api("library history").failed(1, "history.db", "move it away");
            Files.delete(folder.resolve("data/history.db"));
            assertThat(lab.api("library history").succeeded()).contains("wrote");
        }
    }
}
