package org.tapeloop.tools.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.tapeloop.changer.catalog.ChangerModels;
import org.tapeloop.tools.FreePort;
import org.tapeloop.tools.Tapeloop;
import org.tapeloop.tools.exercise.Cli;
import picocli.CommandLine.Model.CommandSpec;

class ConfigurationTest {
    private static final Path ETC = Path.of(System.getProperty("tapeloop.root"), "etc");
    private static final String ANY_PORTS = "fcoe: 0\nfibre: 0\nhttp: 0\n";
    private static final String HOST = "access:;  hosts:;    - port-name: 2000525400fc0001;      ";

    @TempDir
    Path folder;

    private Path write(String text) throws IOException {
        return Files.writeString(folder.resolve("c.yaml"), text.replace(";", "\n") + "\n");
    }

    private static Cli check(Path file, String... options) {
        return Cli.run(Stream.concat(Stream.of("config", "check", file.toString()), Stream.of(options))
                .toArray(String[]::new));
    }

    private static Libraries start(Path file, String... options) throws Exception {
        CommandSpec serve = Tapeloop.commandLine()
                .parseArgs(Stream.concat(Stream.of("serve"), Stream.of(options)).toArray(String[]::new))
                .subcommand()
                .commandSpec();
        Libraries libraries = Configuration.of(file, serve).start();
        assertThat(libraries.awaitReady(Duration.ofSeconds(60))).isTrue();
        return libraries;
    }

    /** The address on each of the banner's lines with this heading. */
    private static List<String> addresses(Libraries libraries, String heading) {
        return libraries.describe().stream()
                .filter(line -> line.startsWith(heading))
                .map(line -> line.replaceFirst(".*?([\\d.]+:\\d+).*", "$1"))
                .toList();
    }

    private Map<Path, Integer> contents() throws IOException {
        Map<Path, Integer> hashes = new HashMap<>();
        try (Stream<Path> files = Files.walk(folder)) {
            for (Path file : files.toList()) {
                hashes.put(file, Files.isRegularFile(file) ? Arrays.hashCode(Files.readAllBytes(file)) : 0);
            }
        }
        return hashes;
    }

    static Stream<String> examples() {
        return Stream.concat(ChangerModels.names().stream(), Stream.of("tapeloop"));
    }

    @ParameterizedTest
    @MethodSource("examples")
    void eachExampleStartsAndThenAgreesWithWhatItMade(String name) throws Exception {
        Path file = ETC.resolve(name + ".yaml");
        String data = folder.resolve("data").toString();
        assertThat(check(file, "--data", data).out()).contains("a new " + name.replace("tapeloop", "l700"));
        assertThat(folder).isEmptyDirectory();
        start(file, "--data", data, "--fcoe", "0", "--fibre", "0", "--http", "0")
                .close();
        assertThat(check(file, "--data", data).out()).contains("the stored ");
    }

    @Test
    void theTwoLibrariesOfTheExampleShareALoop() throws Exception {
        String loop = FreePort.onLoopback();
        Path file = Files.writeString(
                folder.resolve("two.yaml"),
                Files.readString(ETC.resolve("two-libraries.yaml")).replace("127.0.0.1:3301", loop));
        try (Libraries both = start(file, "--data", folder.toString(), "--fcoe", "0", "--http", "0")) {
            assertThat(both.describe()).containsSubsequence("[main]", "[branch]");
            assertThat(Cli.run("host", "--attach", "loop:" + loop, "discover").out())
                    .contains("L700", "ULT3582");
            assertThat(Cli.run(
                                    "library",
                                    "status",
                                    "--http",
                                    addresses(both, "HTTP").get(1))
                            .out())
                    .contains("BR0003L2", "auto-eject=on");
        }
        assertThat(folder.resolve("branch/library.db")).exists();
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE"})
    void aFileAsWindowsSavesItMakesTheLibraryThatItNames(String encoding) throws Exception {
        String text =
                "\uFEFF# B\u00e4nder\nData: tapes\nMODEL: L180\nDrive_Model: [LTO4, lto5]\nTopology: Private Loop\ncapacity: 1.5TiB\n"
                        + "labels: [000123, 1E5000, 0x1F, NO, 1_000, 12:30, A00001L5]\nset: {Auto Eject: true}\n"
                        + ANY_PORTS;
        Path file =
                Files.write(folder.resolve("c.yaml"), text.replace("\n", "\r\n").getBytes(Charset.forName(encoding)));
        try (Libraries one = start(file)) {
            assertThat(String.join("\n", one.describe())).contains("7 cartridges of 1536 GiB", "L180", "private loop");
        }
        JsonNode listed = Cli.run(
                        "cartridge",
                        "list",
                        "--json",
                        "--data",
                        folder.resolve("tapes").toString())
                .json();
        assertThat(listed.findValuesAsText("label"))
                .containsExactlyInAnyOrder("000123", "1E5000", "0x1F", "NO", "1_000", "12:30", "A00001L5");
        assertThat(listed.findValuesAsText("medium")
                        .get(listed.findValuesAsText("label").indexOf("A00001L5")))
                .isEqualTo("LTO-5");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            model: l700;drivs: 2                   | 2: unknown key 'drivs'; did you mean 'drives'?
            driveModel: lto4                       | 1: unknown key 'driveModel'; did you mean 'drive-model'?
            --drives: 2                            | 1: unknown key '--drives'; did you mean 'drives'?
            colour: red                            | 1: unknown key 'colour'; choose from data, model
            drives: 2;Drives: 3                    | 2: 'drives' is given twice
            set: [caps=1, caps=2]                  | 1: set: 'caps' is given twice
            model: l700;drives:2;vlan: 3           | 2: this is not YAML: a key needs a colon and a space
            http: [::1]:3302                       | 1: this is not YAML: put single quotes
            ```yaml;drives: 2;```                  | 1: this is not YAML: take out the backticks
            drives: 2;---;drives: 3                | 2: this is not YAML: a second document
            model: l700;drives: two                | 2: drives: 'two' is not a whole number
            model: l700;drives:                    | 2: drives: one value is needed
            drives: 3;model: 3582;vlan: 5          | 1: drives:
            model: l180;set:;  size: 80;  caps: 2  | 4: set: the l180 has no option 'caps'
            cartridges: [A, B]                     | 1: cartridges: this is how many there are; list them under 'labels'
            labels: [A, A]                         | 1: labels: two cartridges would have the label A
            cartridges: 1;labels: [A, B]           | 2: labels: --labels names 2 cartridges
            loop-id:;  drive0: 1;  drive7: 2       | 3: loop-id: --loop-id: there is no port 'drive7'
            pcap: null                             | 1: a path is needed
            pcap: none/a.pcapng                    | 1: pcap: cannot write the capture
            faults: none.yaml                      | 1: faults: cannot read
            fcoe: eth0                             | 1: fcoe: --fcoe eth0 is a real network
            log-level: loud                        | 1: log-level: 'loud' is not one of
            vlan: 2;http: 0.0.0.0:3302             | 2: http: --http 0.0.0.0:3302 can be reached from other machines
            tls-key: key.pem                       | 1: tls-key: TLS needs both
            vlan: 2;http: 3300                     | 2: http: http 127.0.0.1:3300 clashes with fcoe 127.0.0.1:3300
            access:;  hosts:                       | 2: lines of 'key: value' are needed
            access: {hosts: [{port-name: 0x2000525400FC0001}, {port-name: '20:00:52:54:00:fc:00:01'}]} | 1: host 20:00:52:54:00:fc:00:01 is listed twice
            access: {hosts: [{port-name: 2000525400fc0001, devices: [Changer, drive2]}]} | 1: host 20:00:52:54:00:fc:00:01 is given 'drive2'
            libraries:;  - model: l180             | 2: each of several libraries needs a 'name'
            libraries:;  - name: ../up             | 2: a library's name is
            libraries:;  - name: a;  - name: A     | 3: two libraries have the name a
            libraries:;  - name: a;  - name: b     | 3: library b: fcoe 127.0.0.1:3300 clashes with fcoe 127.0.0.1:3300 of library a
            drives: 4;libraries:;  - {name: a, model: 3582} | 1: drives: library a:
            topology: vn2vn;http: 0;libraries:;  - {name: a, fcoe: 0.0.0.0:9};  - {name: b, fcoe: 9} | 5: fcoe: library b: fcoe 127.0.0.1:9 clashes with fcoe 0.0.0.0:9
            libraries:;  - {name: a, data: x};  - {name: b, data: y/../x} | 3: data: library b: data
            libraries:;  - {name: a, data: x};  - {name: b, data: x/scratch} | 3: data: library b: data
            """)
    void aMistakeIsNamedWithItsLineByCheckAndServeAlike(String text, String error) throws IOException {
        Path file = write(text);
        String data = folder.resolve("data").toString();
        check(file, "--data", data).assertRefused(2, "tapeloop: " + file + ", line " + error);
        Cli.run("serve", "--config", file.toString(), "--data", data).assertRefused(2, file + ", line " + error);
        assertThat(contents()).containsOnlyKeys(folder, file);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "token-hash: hush-hush-hush",
                "token: hush-hush-hush",
                HOST + "secret: hush",
                HOST + "secret: 0xhush-hush-hush",
                HOST + "secret: *hush-hush-hush",
                HOST + "secret: !hush!hush-hush",
                HOST + "secret: !!hush-hush-hush",
                HOST + "secret: \"\\xhush-hush-hush\"",
                HOST + "secret: 'hush-hush-hush",
                HOST + "secret: hush: hush-hush",
                HOST + "secret:hush-hush-hush",
                HOST + "  secret:hush-hush-hush",
                HOST + "secret-file: hush-hush-hush",
                HOST + "secret: hush-hush-hush;      library-secret: hush-hush-hush",
                HOST + "library-secret: hush-hush-hush",
                "access:;  hosts:;    - iscsi-name: iqn.a;        secret:hush-hush-hush",
                "access:;  hosts:;    - iscsi-name: iqn.a;      library-secret: hush-hush-hush",
                "access: {hosts: [{port-name: 2000525400fc0001, secret:hush-hush-hush}]}",
                "access: {hosts: [{port-name: 2000525400fc0001, secret: 123456789012,hush-hush}]}"
            })
    void noErrorShowsASecret(String text) throws IOException {
        Path file = write(text);
        assertThatThrownBy(() -> start(file, "--data", folder.toString(), "--fcoe", "0", "--fibre", "0", "--http", "0")
                        .close())
                .hasMessageStartingWith(file + ", line ")
                .satisfies(failure -> {
                    StringWriter trace = new StringWriter();
                    failure.printStackTrace(new PrintWriter(trace));
                    assertThat(trace.toString()).doesNotContain("hush", "hus");
                });
    }

    @Test
    void optionsOverrideALibrarysKeysWhichOverrideThoseAtTheTop() throws IOException {
        Path file = write("data: all;drives: 3;model: l180;topology: fabric;fcoe: unix:a.sock;libraries:;  - name: a;"
                + "  - {name: b, data: own, drives: 5, topology: enode, fcoe: 'connect:unix:a.sock'}");
        JsonNode report =
                check(file, "--json", "--http", "0", "--model", "l700e").json();
        assertThat(report.findValuesAsText("drives")).containsExactly("3", "5");
        assertThat(report.findValuesAsText("model")).containsExactly("l700e", "l700e");
        assertThat(report.findValuesAsText("data")).containsExactly(folder + "/all/a", folder + "/own");
        assertThat(report.findValuesAsText("fcoe"))
                .containsExactly("unix:" + folder + "/a.sock", "connect:unix:" + folder + "/a.sock");
        assertThat(check(file, "--json", "--http", "0", "--data", folder + "/other")
                        .json()
                        .findValuesAsText("data"))
                .containsExactly(folder + "/other/a", folder + "/own");
        assertThat(check(file, "--json", "--drives", "99").json().get("error").asText())
                .startsWith("--drives: library a: ");
    }

    @Test
    void aStoredLibraryIsCheckedWhileItRunsAndIsLeftAlone() throws Exception {
        String stored = "data: data;labels: [A, B];" + ANY_PORTS;
        try (Libraries running = start(write(stored))) {
            check(write(stored + "drives: 3"))
                    .assertRefused(2, "line 6: drives: --drives 3 contradicts the library in " + folder + "/data,");
            check(write(stored), "--labels", "A,C").assertRefused(2, "has no C");
            check(write("data: data;libraries:;  - name: a"))
                    .assertRefused(2, "holds a library that none of the list would serve");
        }
        Path changed = write(stored + "set: {timing: realistic}");
        Map<Path, Integer> before = contents();
        assertThat(check(changed).exit()).isZero();
        assertThat(contents()).isEqualTo(before);
        Files.writeString(folder.resolve("data/library.db"), "my shopping list");
        check(changed).assertRefused(1, folder + "/data: library.db is not a Tapeloop database");
    }

    @Test
    void aFaultFileIsHeldAgainstTheLibrarysPorts() throws IOException {
        Files.writeString(folder.resolve("f.yaml"), "fault: drop\nport: drive2\n");
        Path file = write("data: data;faults: f.yaml");
        check(file).assertRefused(2, "f.yaml, line 2: there is no port 'drive2'");
        assertThat(check(file, "--drives", "3").exit()).isZero();
    }

    @Test
    void aLibraryThatJoinsAnothersLoopStartsAfterIt() throws Exception {
        String loop = FreePort.onLoopback();
        Path file = write("data: .;fcoe: 0;http: 0;cartridges: 0;libraries:;  - {name: guest, fibre: 'connect:" + loop
                + "'};  - {name: hub, fibre: '" + loop + "'}");
        try (Libraries both = start(file)) {
            assertThat(both.describe()).containsSubsequence("[hub]", "[guest]");
        }
    }

    @Test
    void whenOneCannotStartTheOthersAreStopped() throws Exception {
        try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            Path file = write("data: .;" + ANY_PORTS + "libraries:;  - name: a;  - {name: b, http: "
                    + taken.getLocalPort() + "}");
            Cli.run("serve", "--config", file.toString()).assertRefused(1, "library b: cannot listen for HTTP");
            assertThat(folder.resolve("a/library.db")).exists();
            start(file, "--http", "0").close();
        }
    }
}
