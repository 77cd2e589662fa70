package org.tapeloop.tape.drive;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.tapeloop.tape.cartridge.CartridgeSpec;
import org.tapeloop.tape.cartridge.CartridgeStore;
import org.tapeloop.tape.cartridge.DiskSpace;

/** A limit of 8 MiB under a cartridge of 32 MiB. */
class DiskLimitTest {
    private static final long LIMIT = 8 << 20;
    private static final byte[] BLOCK = Rig.noise(256 << 10);
    private static final String EARLY_WARNING = "F0 40 00000000 0002";
    private static final String OVERFLOW = "F0 4D 00040000 0002";

    private final Rig rig = Rig.empty();

    DiskLimitTest() {
        rig.store.limit(LIMIT, Set.of(Rig.LABEL));
        rig.load(false);
    }

    @AfterEach
    void close() {
        rig.close();
    }

    @Test
    void aWriterIsWarnedThenStoppedAndCanCloseItsFile() {
        List<String> answers = fill();

        // The margin is 2 MiB, and each block takes 68 bytes more than its data.
        assertThat(answers.subList(0, 23)).containsOnly("GOOD");
        assertThat(answers.subList(23, answers.size())).hasSize(8).containsOnly(EARLY_WARNING);
        assertThat(Rig.sense(rig.send(Rig.WRITE_FILEMARK))).isEqualTo(EARLY_WARNING);
        assertThat(rig.disk.usedBytes()).isBetween(LIMIT - 2L * BLOCK.length, LIMIT);
        assertThat(rig.store.space().status().state()).isEqualTo(DiskSpace.State.FULL);
        rig.good(Rig.REWIND);
        assertThat(rig.readAll()).hasSize(32).endsWith("|");
    }

    @Test
    void aFullLibraryCanOverwriteATape() {
        List<String> first = fill();
        rig.good(Rig.REWIND);
        assertThat(fill()).isEqualTo(first);
        rig.good(Rig.REWIND, "19 00 00 00 00 00");
        assertThat(rig.store.space().status())
                .isEqualTo(new DiskSpace.Status(DiskSpace.State.OK, LIMIT, 8192L, LIMIT - 8192));
    }

    @Test
    void whatAnotherWriterHasBufferedCountsUntilItLetsGo() {
        try (DiskSpace.Claim other = rig.store.space().claim()) {
            other.set(4 << 20);
            assertThat(fill()).hasSize(15).endsWith(EARLY_WARNING);
        }
        assertThat(Rig.sense(rig.write(BLOCK))).isEqualTo("GOOD");
    }

    @Test
    void aSlowWriterIsWarnedAlthoughAnotherHasTakenAllThatItCould() {
        assertThat(Rig.sense(rig.write(BLOCK))).isEqualTo("GOOD");
        rig.good(Rig.WRITE_FILEMARK);
        try (DiskSpace.Claim other = rig.store.space().claim()) {
            other.set(other.roomBytes());
            assertThat(rig.store.space().isWithinLimit(DiskSpace.CARTRIDGE_BYTES))
                    .isFalse();
            assertThat(fill()).containsExactly(EARLY_WARNING);
        }
    }

    @Test
    void aBlockThatIsLargerThanTheMarginIsWarnedBeforeTheNextIsRefused() {
        byte[] large = Rig.noise(5 << 20);
        assertThat(Rig.sense(rig.write(large))).isEqualTo(EARLY_WARNING);
        assertThat(Rig.sense(rig.write(large))).isEqualTo("F0 4D 00500000 0002");
    }

    /** Early warning goes only with a write that succeeds, so a block that has no room gets none. */
    @Test
    void theFirstBlockInAFullLibraryOverflowsAndDestroysNothing() {
        rig.record("old");
        rig.good(Rig.UNLOAD);
        rig.store.limit(1, Set.of(Rig.LABEL));
        rig.good(Rig.LOAD);
        assertThat(Rig.sense(rig.send(Rig.TEST_UNIT_READY))).endsWith("2800");
        assertThat(Rig.sense(rig.write(BLOCK))).isEqualTo(OVERFLOW);
        assertThat(rig.readAll()).containsExactly("old");
    }

    @Test
    void anUnloadedTapeKeepsNoRoom() {
        assertThat(Rig.sense(rig.write(BLOCK))).isEqualTo("GOOD");
        rig.good(Rig.UNLOAD);
        DiskSpace space = rig.store.space();
        assertThat(space.isWithinLimit(space.status().roomBytes())).isTrue();
    }

    @Test
    void aFolderThatGrowsAfterItWasCountedIsCountedAgain() {
        CartridgeStore watching = new CartridgeStore(rig.disk, rig.allocator, () -> 1);
        watching.limit(LIMIT, Set.of(Rig.LABEL));
        fill();
        rig.good(Rig.REWIND);
        watching.recount(Set.of(Rig.LABEL));
        assertThat(watching.space().status().usedBytes())
                .isEqualTo(rig.store.space().status().usedBytes())
                .isGreaterThan(LIMIT / 2);
    }

    @Test
    void aFewFilemarksPassWhenThereIsNoRoomAtAll() {
        rig.record("block");
        rig.store.limit(1, Set.of(Rig.LABEL));
        assertThat(Rig.sense(rig.send("10 00 00 00 02 00"))).isEqualTo(EARLY_WARNING);
        assertThat(Rig.sense(rig.send("10 00 00 00 0A 00"))).isEqualTo("F0 4D 00000004 0002");
    }

    @Test
    void aNewCartridgeNeedsRoomAndARestartCountsTheSame() throws IOException {
        fill();
        rig.good(Rig.REWIND);
        Long used = rig.store.space().status().usedBytes();
        CartridgeStore restarted = new CartridgeStore(rig.disk, rig.allocator, () -> 1);
        restarted.limit(used + 10_000, Set.of(Rig.LABEL));
        assertThat(restarted.space().status().usedBytes()).isEqualTo(used);

        List<CartridgeSpec> two = List.of(new CartridgeSpec("A", "LTO-4", 1), new CartridgeSpec("B", "LTO-4", 1));
        assertThatThrownBy(() -> restarted.createMissing(two)).hasMessageContaining("has no room for B");
        assertThat(restarted.contains("A")).isFalse();
        restarted.createMissing(two.subList(0, 1));
        assertThat(restarted.space().status().usedBytes()).isEqualTo(used + 8192);
    }

    /** The answers to the blocks that were taken. */
    private List<String> fill() {
        List<String> answers = new ArrayList<>();
        for (String answer = Rig.sense(rig.write(BLOCK));
                !answer.equals(OVERFLOW);
                answer = Rig.sense(rig.write(BLOCK))) {
            answers.add(answer);
            assertThat(answers).hasSizeLessThan(100);
        }
        return answers;
    }
}
