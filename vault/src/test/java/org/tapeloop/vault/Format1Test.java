package org.tapeloop.vault;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.UnpooledByteBufAllocator;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.Test;
import org.tapeloop.tape.cartridge.CartridgeFacts;
import org.tapeloop.tape.cartridge.CartridgeStore;
import org.tapeloop.tape.disk.SimulatedDisk;
import org.tapeloop.vault.format.Repository;
import org.tapeloop.vault.format.VaultKey;
import org.tapeloop.vault.store.FolderStore;

/**
 * A kept vault of format 1, which every release must read. It is encrypted, and has pages, a history, a segment that was
 * overwritten in its middle, a removed cartridge and a salvaged one. Beside it is its cartridge's folder, with a hole and receipts.
 */
class Format1Test {
    private static final Path KEPT = Path.of(System.getProperty("tapeloop.root"), "vault/src/test/resources/format-1");
    private static final List<String> OLD = IntStream.range(0, 22)
            .mapToObj(number -> "%-100s".formatted("old" + number))
            .toList();
    private static final List<String> NEW =
            Stream.concat(OLD.stream().limit(18), Stream.of("|", "new")).toList();

    private final ByteBufAllocator allocator = UnpooledByteBufAllocator.DEFAULT;
    private final Environment environment = new Machine.World(0, allocator).environment(Runnable::run, () -> {});
    private final Repository repository = new Repository(
            new FolderStore(KEPT.resolve("vault"), allocator), VaultKey.parse("5a".repeat(32)), allocator);
    private final SimulatedDisk disk = new SimulatedDisk(0);
    private final CartridgeStore cartridges = new CartridgeStore(disk, allocator, new Random(0));

    @Test
    void itsHistoryIsReadWhole() throws IOException {
        try (Archive now = Archive.open(repository, environment, null);
                Archive then = Archive.open(repository, environment, Instant.parse("2027-01-01T00:30:00Z"))) {
            now.download("A", cartridges, "NEW", Damage::requireGivenUp);
            now.download("BLANK", cartridges, "BLANK", Damage::requireGivenUp);
            now.download("SALVAGED", cartridges, "SALVAGED", Damage::requireGivenUp);
            then.download("A", cartridges, "OLD", Damage::requireGivenUp);
            assertThat(now.contents().inventory())
                    .isEqualTo(new Inventory(
                            "model=l700\n",
                            Map.of(
                                    "A",
                                    "medium=LTO-4 place=131072 label=readable",
                                    "BLANK",
                                    "medium=LTO-4 place=131073 label=readable")));
            assertThat(now.contents().labels()).containsExactly("A", "BLANK", "SALVAGED");
            assertThat(then.contents().labels()).containsExactly("A", "BLANK", "GONE");
            assertThat(now.head().retention()).isEqualTo(Duration.ofDays(7));
            assertThat(now.head().writer().describe()).isEqualTo("/data on host");
        }
        assertThat(cartridges.borrow("NEW", Tapes::readAll)).containsExactly(NEW);
        assertThat(cartridges.borrow("OLD", Tapes::readAll)).containsExactly(OLD);
        List<String> salvaged = new ArrayList<>(NEW);
        Collections.fill(salvaged.subList(4, 8), Tapes.UNREADABLE);
        assertThat(cartridges.borrow("SALVAGED", Tapes::readAll)).containsExactly(salvaged);
        assertThat(cartridges.facts("BLANK")).isEqualTo(new CartridgeFacts("LTO-4", 1 << 30, 0, 0, 0, false));
    }

    @Test
    void soIsACartridgeWithAHole() throws IOException {
        try (Stream<Path> files = Files.list(KEPT.resolve("cartridges/A"))) {
            for (Path file : files.toList()) {
                Tapes.put(disk, "A", Map.of(file.getFileName().toString(), Files.readAllBytes(file)));
            }
        }
        repository.expect(repository.head().head().vault());
        MissingRanges backing = new MissingRanges(repository, environment);
        cartridges.backWith(backing);
        assertThat(cartridges.holding("A").missingBytes()).isPositive();
        assertThat(cartridges.borrow("A", Tapes::readAll)).containsExactly(NEW);
        backing.forgetSegments();
    }

    @Test
    void aNewerFormatIsNamed() throws IOException {
        ByteBuffer head =
                ByteBuffer.wrap(Files.readAllBytes(KEPT.resolve("vault/head"))).putShort(8, (short) 2);
        CRC32C crc = new CRC32C();
        crc.update(head.slice(0, head.limit() - 4));
        crc.update("head".getBytes(StandardCharsets.US_ASCII));
        SimulatedStore store = new SimulatedStore(new Random(0), allocator);
        store.objects.put(
                "head", head.putInt(head.limit() - 4, (int) crc.getValue()).array());
        assertThatThrownBy(new Repository(store.inspector(), null, allocator)::head)
                .hasMessageContaining("has format 2 with cipher 1, from a newer Tapeloop");
    }
}
