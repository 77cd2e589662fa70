package org.tapeloop.tape.cartridge;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.tapeloop.tape.cartridge.Shelf.FILEMARK;
import static org.tapeloop.tape.cartridge.Shelf.LABEL;

import io.netty.buffer.AbstractByteBufAllocator;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.tapeloop.tape.disk.Disk;
import org.tapeloop.tape.disk.LocalDisk;
import org.tapeloop.tape.disk.SimulatedDisk;

class CartridgeStoreTest {
    @TempDir
    Path folder;

    @Test
    void aCreationOnAFullDiskLeavesNothing() throws IOException {
        SimulatedDisk full = new SimulatedDisk(1);
        Shelf shelf = new Shelf(full);
        full.setCapacity(full.usedBytes() + 10);
        assertThatThrownBy(() -> shelf.store().createMissing(List.of(Shelf.spec("NEW"))))
                .hasMessageEndingWith("No space left on device");
        assertThat(full.exists("NEW.new") || full.exists("NEW")).isFalse();
    }

    @Test
    void aFolderCopiedToAnotherLibraryHoldsEverything() throws IOException {
        String largest = "x".repeat(Run.MAX_BLOCK_BYTES);
        Shelf first = new Shelf(new LocalDisk(folder.resolve("first"))).holding("a", largest, FILEMARK, "b");
        Path copy = Files.createDirectories(folder.resolve("second/COPY"));
        try (Stream<Path> files = Files.list(folder.resolve("first").resolve(LABEL))) {
            for (Path file : files.toList()) {
                Files.copy(file, copy.resolve(file.getFileName()));
            }
        }
        try (Cartridge cartridge =
                new Shelf(new LocalDisk(folder.resolve("second"))).store().open("COPY")) {
            assertThat(Shelf.contents(cartridge.partition(0)).equals(List.of("a", largest, FILEMARK, "b")))
                    .isTrue();
        }
        first.assertNoLeak();
    }

    @Test
    void blocksAreStillWrittenWhenThePoolIsEmpty() throws IOException {
        Shelf shelf = new Shelf(new LocalDisk(folder));
        ByteBufAllocator empty = new AbstractByteBufAllocator() {
            @Override
            protected ByteBuf newHeapBuffer(int capacity, int maxCapacity) {
                return Unpooled.buffer(capacity, maxCapacity);
            }

            @Override
            protected ByteBuf newDirectBuffer(int capacity, int maxCapacity) {
                throw new OutOfMemoryError();
            }

            @Override
            public boolean isDirectBufferPooled() {
                return true;
            }
        };
        String block = "x".repeat(1 << 20);
        try (Cartridge cartridge = new CartridgeStore(shelf.disk, empty, () -> 1).open(LABEL)) {
            cartridge.partition(0).write(0, List.of(Shelf.run(block).encoded(new Encoding(true, null))));
        }
        assertThat(shelf.contents().equals(List.of(block))).isTrue();
    }

    @Test
    void moreBuffersThanOneSystemCallTakesAreAllWritten() throws IOException {
        String[] blocks = IntStream.range(0, 1500)
                .mapToObj(i -> "%04d".formatted(i).repeat(512))
                .toArray(String[]::new);
        assertThat(new Shelf(new LocalDisk(folder)).holding(blocks).contents()).containsExactly(blocks);
    }

    @Test
    void labelsStayInsideTheFolderAndApart() throws IOException {
        CartridgeStore store = new Shelf(new LocalDisk(folder.resolve("in"))).store();
        List<String> labels = List.of("..", "../X", "/X", "a", "A", "%61", "A.new", "A ", "-RF", "É");
        store.createMissing(labels.stream().map(Shelf::spec).toList());
        assertThat(folder.toFile().list()).containsExactly("in");
        assertThat(folder.resolve("in").toFile().list())
                .containsExactlyInAnyOrder(
                        LABEL,
                        "%2E%2E",
                        "%2E%2E%2FX",
                        "%2FX",
                        "%61",
                        "A",
                        "%2561",
                        "A%2E%6E%65%77",
                        "A%20",
                        "%2DRF",
                        "%C3%89");
        for (String label : List.of("", "A\nB", "A\0", "\uD800", "X".repeat(65))) {
            assertThatThrownBy(() -> store.open(label)).isInstanceOf(IllegalArgumentException.class);
        }
    }

    @Test
    void aCartridgeIsOpenInOnePlace() throws IOException {
        CartridgeStore store = new Shelf(new SimulatedDisk(1)).store();
        Cartridge first = store.open(LABEL);
        assertThatThrownBy(() -> store.open(LABEL)).hasMessage("cartridge TL0001L4 is in use");
        first.close();
        store.open(LABEL).close();
    }

    @Test
    void creatingAgainKeepsTheData() throws IOException {
        Disk disk = new Shelf(new SimulatedDisk(1)).holding("kept").disk;
        assertThat(new Shelf(disk).contents()).containsExactly("kept");
    }

    @Test
    void anInterruptedCreationLeavesWholeCartridgesOrNoneAndCanBeRepeated() throws IOException {
        List<CartridgeSpec> specs = Stream.of("A", "B", "C").map(Shelf::spec).toList();
        for (int seed = 0; seed < 300; seed++) {
            SimulatedDisk disk = new SimulatedDisk(seed);
            CartridgeStore store = new Shelf(disk).store();
            disk.stopAfter(seed % 19);
            assertThatThrownBy(() -> store.createMissing(specs)).isInstanceOf(IOException.class);
            disk.powerCycle();
            store.createMissing(specs);
            disk.powerCycle();
            for (CartridgeSpec spec : specs) {
                assertThat(store.contains(spec.label())).as("seed %d", seed).isTrue();
                assertThat(store.open(spec.label()).partition(0).end()).isEqualTo(Position.BEGINNING);
            }
        }
    }
}
