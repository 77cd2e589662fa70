package org.tapeloop.appliance.state;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.AbstractList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.tapeloop.changer.element.CartridgeKind;
import org.tapeloop.changer.element.Element;
import org.tapeloop.changer.element.Placement;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.runtime.VirtualScheduler;

class StateDatabaseTest {
    private static final String HOSTILE = "x'); DROP TABLE cartridge; --";
    private static final CartridgeKind LTO_4 = new CartridgeKind("LTO-4", "L4", false);
    private static final StoredLibrary LIBRARY = new StoredLibrary(
            "l700",
            Map.of("caps", "2"),
            2,
            1000L,
            List.of(new StoredLibrary.Device(
                    "frame0", "l700", new Wwn(0x500104F000000000L), new Wwn(0x500104F000000001L), "MPC01001020")),
            List.of(new StoredLibrary.Device(
                    "drive0", "lto4", new Wwn(0x500104F000000002L), new Wwn(0x500104F000000003L), "0000000001")));

    @TempDir
    Path temporary;

    private static Placement at(String barcode, int cell) {
        return new Placement(barcode, LTO_4, Element.cell(cell));
    }

    private DataFolder open() throws IOException {
        return DataFolder.open(temporary.resolve("what? 100% a #folder"), () -> {});
    }

    @Test
    void everythingIsThereAfterReopening() throws IOException {
        Placement mounted = new Placement(HOSTILE, LTO_4, Element.drive(0), Element.cell(1), true, true);
        VirtualScheduler time = new VirtualScheduler();
        try (DataFolder folder = open()) {
            assertThat(folder.database().library()).isEmpty();
            folder.database().create(LIBRARY, List.of(at("A", 0), at(HOSTILE, 1)));
            folder.database().save(mounted, Map.of("moves", 1L));
            folder.database().count(Map.of("moves", 2L));
            folder.database().savedState("changer", time.worker()).store("page", new byte[] {1, 2}, () -> {}, e -> {});
            time.settle();
        }
        try (DataFolder folder = open()) {
            assertThat(folder.path().resolve("library.db")).isNotEmptyFile();
            assertThat(folder.database().library()).contains(LIBRARY);
            assertThat(folder.database().counts()).isEqualTo(Map.of("moves", 3L));
            assertThat(folder.database().load()).containsExactly(at("A", 0), mounted);
            assertThat(folder.database()
                            .savedState("changer", time.worker())
                            .load("page")
                            .orElseThrow())
                    .containsExactly(1, 2);
            assertThat(folder.database().savedState("drive0", time.worker()).load("page"))
                    .isEmpty();
        }
    }

    /** SQLite writes pages of a large transaction before its commit, and the page with the header only then. */
    @Test
    void aCrashWhileALargeLibraryIsMadeLeavesAFolderThatCanBeMadeAgain() throws IOException {
        Path crashed = Files.createDirectory(temporary.resolve("crashed"));
        try (DataFolder folder = open()) {
            Path file = folder.path().resolve(DataFolder.DATABASE);
            folder.database().create(LIBRARY, new AbstractList<>() {
                @Override
                public Placement get(int index) {
                    if (file.toFile().length() > 0 && !Files.exists(crashed.resolve(DataFolder.DATABASE))) {
                        Stream.of(DataFolder.DATABASE, DataFolder.JOURNAL, "unfinished")
                                .forEach(name -> copy(folder.path().resolve(name), crashed.resolve(name)));
                    }
                    return at("%032d".formatted(index), index);
                }

                @Override
                public int size() {
                    return 20_000;
                }
            });
        }
        assertThat(crashed.resolve(DataFolder.DATABASE)).isNotEmptyFile();
        try (DataFolder folder = DataFolder.open(crashed, () -> {})) {
            assertThat(folder.database().library()).isEmpty();
            folder.database().create(LIBRARY, List.of(at("A", 0)));
            assertThat(folder.database().load()).containsExactly(at("A", 0));
        }
    }

    private static void copy(Path from, Path to) {
        try {
            Files.copy(from, to);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Test
    void twoCartridgesNeverShareAPlaceAndAFailedMoveChangesNothing() throws IOException {
        try (DataFolder folder = open()) {
            StateDatabase database = folder.database();
            database.create(LIBRARY, List.of(at("A", 0), at("B", 1)));
            assertThatThrownBy(() -> database.save(at("A", 1), Map.of("moves", 1L)))
                    .isInstanceOf(IOException.class);
            assertThat(database.counts()).isEmpty();
            database.save(at("B", 2), Map.of());
            assertThat(database.load()).containsExactly(at("A", 0), at("B", 2));
        }
    }

    @Test
    void anOlderCopyIsNoticedAfterAFailedChangeToo() throws IOException {
        try (DataFolder folder = open()) {
            StateDatabase database = folder.database();
            database.create(LIBRARY, List.of(at("A", 0), at("B", 1)));
            Path file = folder.path().resolve("library.db");
            byte[] older = Files.readAllBytes(file);
            database.save(at("B", 2), Map.of());
            assertThatThrownBy(() -> database.save(at("A", 2), Map.of())).isInstanceOf(IOException.class);
            Files.write(file, older);
            assertThatThrownBy(database::requireWritable).hasMessageContaining("was changed while the library ran");
            assertThat(file).hasBinaryContent(older);
        }
    }

    @Test
    void aChangeOfSettingsDropsWhatTheNamedDevicesSaved() throws IOException {
        VirtualScheduler time = new VirtualScheduler();
        try (DataFolder folder = open()) {
            StateDatabase database = folder.database();
            database.create(LIBRARY, List.of());
            for (String device : List.of("changer", "drive0")) {
                database.savedState(device, time.worker()).store("page", new byte[1], () -> {}, e -> {});
            }
            time.settle();
            database.saveSettings(Map.of("caps", "1"), List.of("changer"));

            assertThat(database.library()).contains(LIBRARY.with(Map.of("caps", "1")));
            assertThat(database.savedState("changer", time.worker()).load("page"))
                    .isEmpty();
            assertThat(database.savedState("drive0", time.worker()).load("page"))
                    .isPresent();
        }
    }

    @Test
    void aCreationThatFailsLeavesNoLibrary() throws IOException {
        try (DataFolder folder = open()) {
            assertThatThrownBy(() -> folder.database().create(LIBRARY, List.of(at("A", 0), at("B", 0))))
                    .isInstanceOf(IOException.class);
        }
        try (DataFolder folder = open()) {
            assertThat(folder.database().library()).isEmpty();
        }
    }
}
