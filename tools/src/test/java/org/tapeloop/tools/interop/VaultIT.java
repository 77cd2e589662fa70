package org.tapeloop.tools.interop;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.buffer.UnpooledByteBufAllocator;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.tapeloop.tape.disk.Folders;
import org.tapeloop.tools.exercise.Cli;
import org.tapeloop.vault.store.Location;
import org.tapeloop.vault.store.ObjectStore;

/** The vault in a real S3 server, judged by Linux. */
@ExtendWith(SharedLinux.Provider.class)
class VaultIT {
    private static final List<String> CREDENTIALS = Seaweed.as(Seaweed.ACCESS_KEY, Seaweed.SECRET_KEY);

    @TempDir
    static Path storeFolder;

    static Seaweed seaweed;

    @TempDir
    Path folder;

    @BeforeAll
    static void start() throws Exception {
        System.setProperty("aws.accessKeyId", Seaweed.ACCESS_KEY);
        System.setProperty("aws.secretAccessKey", Seaweed.SECRET_KEY);
        System.setProperty("aws.disableEc2Metadata", "true");
        seaweed = new Seaweed(storeFolder);
    }

    @AfterAll
    static void stop() {
        List.of("aws.accessKeyId", "aws.secretAccessKey").forEach(System::clearProperty);
        seaweed.close();
    }

    @Test
    void linuxRestoresFourTimesTheCacheAfterTheDataFolderIsDeleted(SharedLinux linux) throws Exception {
        String script = Linux.script("identities.sh") + Linux.script("vault.sh");
        Path data = folder.resolve("tapeloop-data");
        String[] options = {
            "--fcoe", linux.fcoe(), "--topology", "vn2vn", "--disk-limit", "16MiB", "--log-level", "debug"
        };
        List<String> withVault =
                Program.join(List.of(options), "--vault", "s3://tapes/linux", "--vault-endpoint", seaweed.endpoint);
        try (Server server = new Server(CREDENTIALS, folder, withVault.toArray(String[]::new))) {
            linux.run("vn2vn", script + "back_up");
            succeed("sync", "--data", data.toString());
            assertThat(server.metric("tapeloop_vault_sent_bytes_total")).isGreaterThan(64 << 20);
            assertThat(Long.parseLong(Program.run(folder, "du", "-sk", data + "/cartridges")
                            .split("\\s", 2)[0]))
                    .isLessThan(16 << 10);
            assertThat(server.log()).doesNotContain(Seaweed.SECRET_KEY, Seaweed.ACCESS_KEY);
            server.kill();
        }
        Folders.delete(data);

        succeed(
                "restore",
                "--force",
                "--data",
                data.toString(),
                "--vault",
                "s3://tapes/linux",
                "--vault-endpoint",
                seaweed.endpoint);
        try (Server server = new Server(CREDENTIALS, folder, options)) {
            assertThat(server.metric("tapeloop_vault_fetched_bytes_total")).isLessThan(100_000);
            linux.run("vn2vn", script + "restore");
        }
    }

    @Test
    void ofWritersThatRaceForTheHeadOneWins() throws Exception {
        ExecutorService threads = Executors.newCachedThreadPool();
        try (ObjectStore store = open("race")) {
            String version = null;
            for (int round = 0; round < 20; round++) {
                String expected = version;
                CyclicBarrier together = new CyclicBarrier(4);
                List<Callable<String>> writers = Collections.nCopies(4, () -> {
                    ByteBuf bytes = Unpooled.copiedBuffer(UUID.randomUUID().toString(), StandardCharsets.US_ASCII);
                    together.await();
                    return store.replace("head", bytes, expected);
                });
                List<String> written = new ArrayList<>();
                for (Future<String> writer : threads.invokeAll(writers)) {
                    written.add(writer.get());
                }
                written.removeIf(Objects::isNull);
                assertThat(written).as("winners of round %d", round).hasSize(1);
                ObjectStore.Fetched head = store.get("head");
                head.bytes().release();
                version = head.version();
                assertThat(version).isEqualTo(written.get(0));
            }
        } finally {
            threads.shutdown();
        }
    }

    @Test
    void aListingGoesOnBeyondAPageWhileItIsDeletedFrom() throws Exception {
        try (ObjectStore store = open("a b+c/\u00FC")) {
            Set<String> names = IntStream.range(0, 1010)
                    .mapToObj("segments/00000000/00000/%03x"::formatted)
                    .collect(Collectors.toSet());
            for (String name : names) {
                store.put(name, Unpooled.wrappedBuffer(new byte[1]));
            }
            List<String> listed = new ArrayList<>();
            store.list("segments", name -> {
                if (listed.size() % 111 == 0) {
                    store.delete(name);
                    assertThat(store.get(name)).isNull();
                }
                listed.add(name);
            });
            assertThat(listed).hasSameSizeAs(names).hasSameElementsAs(names);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "tapes, TAPELOOPTESTS, hunter2, refuses the credentials (SignatureDoesNotMatch)",
        "tapes, NOBODY, hunter2, refuses the credentials (InvalidAccessKeyId)",
        "absent, TAPELOOPTESTS, secret-of-the-tests, there is no bucket absent"
    })
    void aFirstStartIsRefusedInOneLine(String bucket, String accessKey, String secretKey, String line)
            throws Exception {
        List<String> serve = Program.join(
                Seaweed.as(accessKey, secretKey),
                "sh",
                "-c",
                "! timeout 100 \"$@\" 2>&1",
                "sh",
                Server.ROOT.resolve("tapeloop").toString(),
                "serve",
                "--fcoe",
                "127.0.0.1:0",
                "--fibre",
                "127.0.0.1:0",
                "--http",
                "127.0.0.1:0",
                "--vault",
                "s3://" + bucket + "/refused",
                "--vault-endpoint",
                seaweed.endpoint);
        assertThat(Program.run(folder, serve)).hasLineCount(1).contains(line).doesNotContain(secretKey);
        assertThat(folder.resolve("tapeloop-data/vault.properties")).doesNotExist();
    }

    private static ObjectStore open(String prefix) {
        return Location.parse("s3://tapes/" + prefix, seaweed.endpoint).open(UnpooledByteBufAllocator.DEFAULT);
    }

    private static void succeed(String... words) {
        Cli run = Cli.run(Stream.concat(Stream.of("vault"), Stream.of(words)).toArray(String[]::new));
        assertThat(run.exit()).as(run.err()).isZero();
    }
}
