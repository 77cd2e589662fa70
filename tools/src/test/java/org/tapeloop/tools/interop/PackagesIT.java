package org.tapeloop.tools.interop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.abort;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A fresh clone, and the packages that are built from it, so what is tested is the last commit. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class PackagesIT {
    private static final Duration LIMIT = Duration.ofMinutes(5);
    private static final String UNIT = "/lib/systemd/system/tapeloop.service";

    /** What dpkg and the service write goes to memory, and the machine's own systemd is out of sight. */
    private static final String OVERLAYS = """
            mount -t tmpfs none /run
            for dir in /usr /etc /var; do
              mkdir -p /run/upper$dir /run/work$dir
              mount -t overlay -o lowerdir=$dir,upperdir=/run/upper$dir,workdir=/run/work$dir none $dir
            done
            echo mounted
            exec sleep 1800
            """;

    @TempDir
    static Path clone;

    @TempDir
    Path folder;

    @BeforeAll
    static void cloneTheCheckout() throws Exception {
        Program.run(
                clone,
                "git",
                "clone",
                "--quiet",
                "--depth=1",
                Server.ROOT.toUri().toString(),
                "tapeloop");
    }

    /** The launcher builds under the first of these. The build that runs this test is one under the default Java. */
    @Order(1)
    @ParameterizedTest
    @ValueSource(ints = {25, 17})
    void aFreshCloneDoesTheMainJob(int java) throws Exception {
        List<String> tapeloop = List.of(
                "env",
                "JAVA_HOME=" + jdk(java),
                clone.resolve("tapeloop/tapeloop").toString());
        assertThat(Program.run(folder, Program.join(tapeloop, "--version"))).matches("tapeloop \\d.*\n");
        assertThat(clone.resolve("tapeloop/packages/target")).doesNotExist();
        List<String> serve = Program.join(tapeloop, "serve");
        restore(tapeloop, serve, backUp(tapeloop, serve, java));
    }

    @ParameterizedTest
    @ValueSource(ints = {17, 25})
    void theTarballDoesTheMainJobAndStartsAgainFromAnArchive(int java) throws Exception {
        // Java 17 runs from a path with a space too, but archives no class from there.
        Path home = unpack(java > 17 ? "an installation" : "installation");
        assertThat(home.resolve("share/man/man1/tapeloop.1.gz")).isNotEmptyFile();
        Path link = Files.createSymbolicLink(folder.resolve("tapeloop"), home.resolve("bin/tapeloop"));
        List<String> environment =
                List.of("env", "JAVA_HOME=" + jdk(java), "XDG_CACHE_HOME=" + folder.resolve("cache"));
        List<String> tapeloop = Program.join(environment, link.toString());
        Path backup = backUp(tapeloop, Program.join(tapeloop, "serve"), java);

        awaitArchive(List.of(), folder.resolve("cache").toString());
        restore(
                tapeloop,
                Program.join(environment, "JAVA_OPTS=-Xlog:class+load:loaded.log", link.toString(), "serve"),
                backup);
        assertThat(Files.readAllLines(folder.resolve("loaded.log")))
                .filteredOn(line -> line.contains(" org.tapeloop.appliance.Appliance "))
                .singleElement()
                .asString()
                .contains("source: shared objects file");
    }

    @Test
    void theTarballsLinuxHostBootsAGuest() throws Exception {
        Path linuxHost = unpack("an installation").resolve("bin/tapeloop-linux-host");
        Path script = Files.writeString(folder.resolve("script"), "modinfo -F name qla2xxx");
        assertThat(Program.run(folder, linuxHost.toString(), "--mode", "none", "hubport,hubid=0", script.toString()))
                .isEqualToIgnoringNewLines("qla2xxx");
    }

    @Test
    void theNoticesNameEveryLibraryThatIsShipped() throws Exception {
        Path home = unpack("installation");
        List<String> named = Stream.of(Files.readString(home.resolve("share/doc/tapeloop/THIRD-PARTY.md"))
                        .split("`", -1))
                .filter(word -> word.matches("[\\w-]+-\\*"))
                .map(word -> word.replace("*", ""))
                .toList();
        try (Stream<Path> files = Files.list(home.resolve("share/tapeloop/lib"))) {
            List<String> jars = files.map(jar -> jar.getFileName().toString())
                    .filter(jar -> !jar.startsWith("tapeloop-"))
                    .toList();
            assertThat(jars).isNotEmpty().allMatch(jar -> named.stream().anyMatch(jar::startsWith));
            assertThat(named).allMatch(prefix -> jars.stream().anyMatch(jar -> jar.startsWith(prefix)));
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {17, 25})
    void theDebDoesTheMainJobAsItsServiceWouldAndAPurgeKeepsTheCartridges(int java) throws Exception {
        assumeTrue(System.getProperty("user.name").equals("root"), "skipped: a mount namespace needs root");
        String javaHome = "JAVA_HOME=" + jdk(java);
        Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwxrwxrwx"));
        try (Program holder = new Program(folder, List.of("unshare", "--mount", "sh", "-ec", OVERLAYS))) {
            holder.awaitOutput("mounted");
            List<String> machine = List.of("nsenter", "--mount", "--target", String.valueOf(holder.pid()));
            shell(machine, "dpkg --no-triggers --install " + built(".deb"));
            checkInstallation(machine);

            shell(machine, "install -d -o tapeloop /var/cache/tapeloop");
            String asTheUnit =
                    "setpriv --reuid=%s --regid=%s --init-groups --no-new-privs --bounding-set=-all env -i -C %s PATH=/usr/bin %s"
                            .formatted(
                                    setting(machine, "User"),
                                    setting(machine, "Group"),
                                    setting(machine, "WorkingDirectory"),
                                    setting(machine, "Environment"));
            List<String> service = Program.join(Program.join(machine, asTheUnit.split(" ", -1)), javaHome);
            List<String> tapeloop = Program.join(service, "tapeloop");
            List<String> serve =
                    Program.join(service, setting(machine, "ExecStart").split(" ", -1));
            Path backup = backUp(tapeloop, serve, java);
            awaitArchive(machine, "/var/cache");

            restore(tapeloop, serve, backup);

            // The refusal is the kernel's, so JNA's native library has loaded, and without a warning.
            String raw =
                    "unshare --net sh -c 'ip link add san up type veth; %s %s tapeloop serve --data raw --topology vn2vn --fcoe san' 2>&1 || true";
            assertThat(shell(machine, raw.formatted(asTheUnit, javaHome)))
                    .hasLineCount(1)
                    .contains("needs CAP_NET_RAW");

            String contents = "find /var/lib/tapeloop -type f -exec cksum {} + | sort";
            String before = shell(machine, contents);
            assertThat(shell(machine, "dpkg-query -W -f '${Conffiles}' tapeloop"))
                    .startsWith("/etc/tapeloop/tapeloop.yaml ");
            shell(machine, "dpkg --no-triggers --purge tapeloop");
            assertThat(shell(machine, contents)).contains("TL0001L4").isEqualTo(before);
            assertThat(shell(machine, "find /etc /usr/bin /usr/share /var/cache -maxdepth 2 -name tapeloop"))
                    .isEmpty();
        }
    }

    private void checkInstallation(List<String> machine) throws Exception {
        assertThat(shell(machine, "stat -c '%U:%G %a' /etc/tapeloop /var/lib/tapeloop /usr/bin/tapeloop")
                        .lines())
                .containsExactly("root:tapeloop 750", "tapeloop:tapeloop 750", "root:root 755");
        assertThat(shell(machine, ". /usr/share/bash-completion/completions/tapeloop; complete -p tapeloop"))
                .contains("-F");
        assertThat(shell(machine, "tapeloop-linux-host --kernel 2>&1 || true"))
                .isEqualTo("linux-host: --kernel needs a value");
        // The second time with the drop-in for raw Ethernet. A threshold is in tenths.
        String judge =
                "systemd-analyze verify %s 2>&1; systemd-analyze security --offline=true --threshold=20 %1$s >/dev/null"
                        .formatted(UNIT);
        assertThat(shell(machine, judge)).isEmpty();
        shell(
                machine,
                "install -D -m 644 -t /etc/systemd/system/tapeloop.service.d /usr/share/doc/tapeloop/examples/systemd/raw-ethernet.conf");
        assertThat(shell(machine, judge)).isEmpty();
    }

    private String setting(List<String> machine, String key) throws Exception {
        return shell(machine, "sed -n 's/^" + key + "=//p' " + UNIT);
    }

    private String shell(List<String> machine, String script) throws Exception {
        return Program.run(folder, Program.join(machine, "bash", "-ec", script)).strip();
    }

    private void awaitArchive(List<String> machine, String cache) throws Exception {
        shell(
                machine,
                "timeout %d sh -c 'until [ -e %s/tapeloop/*.jsa ]; do sleep 0.1; done'"
                        .formatted(LIMIT.toSeconds(), cache));
    }

    /** Serves, writes a file to tape, and stops. Half of the file compresses, so that LZ4's native library has work. */
    private Path backUp(List<String> tapeloop, List<String> serve, int java) throws Exception {
        byte[] noise = new byte[3_000_000];
        new Random(java).nextBytes(noise);
        Path backup = Files.write(folder.resolve("backup"), Arrays.copyOf(noise, 2 * noise.length));
        try (Server server = new Server(folder, serve)) {
            host(tapeloop, server, "write", backup);
            assertThat(server.metric("tapeloop_build_info", "java=\"" + java, "version=\"" + version() + "\""))
                    .isOne();
        }
        return backup;
    }

    private void restore(List<String> tapeloop, List<String> serve, Path backup) throws Exception {
        try (Server server = new Server(folder, serve)) {
            host(tapeloop, server, "read", folder.resolve("restored"));
        }
        assertThat(folder.resolve("restored")).hasSameBinaryContentAs(backup);
    }

    private void host(List<String> tapeloop, Server server, String verb, Path file) throws Exception {
        String loop = "loop:" + server.address("Loop");
        try (Program host = new Program(
                folder,
                Program.join(tapeloop, "host", "--attach", loop, verb, file.toString(), "--cartridge", "TL0001L4"))) {
            host.succeed();
            assertThat(host.errors()).isEmpty();
        }
        assertThat(server.log()).doesNotContain("WARNING", "[warning]", "[error]");
    }

    private Path unpack(String name) throws Exception {
        Path home = Files.createDirectory(folder.resolve(name));
        Program.run(
                home.getParent(),
                "tar",
                "-xf",
                built(".tar.gz").toString(),
                "--strip-components=1",
                "-C",
                home.toString());
        return home;
    }

    private static String version() throws IOException {
        return Files.readString(clone.resolve("tapeloop/pom.xml")).split("</?version>", -1)[1];
    }

    private static Path built(String ending) throws Exception {
        Path target = clone.resolve("tapeloop/packages/target");
        if (!Files.exists(target)) {
            Program.run(clone, "mvn", "-B", "-q", "-f", "tapeloop/pom.xml", "-Dquick", "-Dmaven.test.skip", "package");
        }
        try (Stream<Path> files = Files.list(target)) {
            return files.filter(file -> file.toString().endsWith(ending))
                    .findFirst()
                    .orElseThrow();
        }
    }

    private static Path jdk(int version) throws IOException {
        try (Stream<Path> homes = Files.list(Path.of("/usr/lib/jvm"))) {
            for (Path home : homes.sorted().toList()) {
                Path release = home.resolve("release");
                if (Files.exists(release) && Files.readString(release).contains("JAVA_VERSION=\"" + version)) {
                    return home;
                }
            }
        }
        String reason = "skipped: there is no Java " + version + " in /usr/lib/jvm";
        System.out.println(reason);
        return abort(reason);
    }
}
