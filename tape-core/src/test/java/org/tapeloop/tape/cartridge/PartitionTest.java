package org.tapeloop.tape.cartridge;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.tapeloop.tape.cartridge.Shelf.FILEMARK;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.tapeloop.tape.disk.SimulatedDisk;
import org.tapeloop.tape.disk.SimulatedDisk.Operation;

class PartitionTest {
    private final SimulatedDisk disk = new SimulatedDisk(1);
    private final Shelf shelf;
    private final Partition tape;

    PartitionTest() throws IOException {
        shelf = new Shelf(disk);
        tape = shelf.open().partition(0);
    }

    @AfterEach
    void nothingLeaks() {
        shelf.assertNoLeak();
    }

    @Test
    void overwritingTruncatesAndFreesTheSpace() throws IOException {
        Shelf.write(tape, 0, "a", "b".repeat(9000), FILEMARK, "c");
        Shelf.write(tape, 1, "d");
        assertThat(Shelf.contents(tape)).containsExactly("a", "d");
        assertThat(disk.usedBytes()).isEqualTo(2 * 100 + 2 * (49 + 20));
    }

    @Test
    void loadAndLookUpsReadAlmostNothingOfALongTape() throws IOException {
        for (int file = 0; file < 50; file++) {
            Run blocks = Run.blocks(Unpooled.wrappedBuffer(new byte[1999]), 1);
            tape.write(tape.end().objects(), List.of(blocks, Run.filemarks(1)));
        }
        tape.sync();
        long before = disk.bytesRead();
        long changes = disk.changes();
        Partition again = shelf.open().partition(0);
        assertThat(again.locate(77_777)).isEqualTo(new Position(77_777, 38, 77_777 * 49 - 38));
        assertThat(again.behindFilemark(1).objects()).isEqualTo(2000);
        assertThat(again.behindFilemark(50)).isEqualTo(again.end());
        assertThat(disk.bytesRead() - before).isLessThan(2500);
        assertThat(disk.changes()).isEqualTo(changes);
    }

    @Test
    void afterACrashOnlyTheUnsyncedTailIsRead() throws IOException {
        Shelf.write(tape, 0, "s".repeat(1 << 20));
        tape.sync();
        Shelf.write(tape, 1, "tail");
        disk.restartProcess();
        long before = disk.bytesRead();
        assertThat(shelf.open().partition(0).end().objects()).isEqualTo(2);
        assertThat(disk.bytesRead() - before)
                .as("the tail, and one window at the last synced header")
                .isLessThan(70_000);
    }

    @Test
    void smallRecordsShareSystemCalls() throws IOException {
        tape.erase(0);
        long writes = disk.count(Operation.WRITE);
        Shelf.write(tape, 0, Collections.nCopies(100, "t".repeat(10240)).toArray(String[]::new));
        assertThat(disk.count(Operation.WRITE) - writes).isEqualTo(2);
        long reads = disk.count(Operation.READ);
        List<LogicalObject> objects = tape.read(0, 1 << 20);
        objects.forEach(LogicalObject::release);
        assertThat(objects).hasSize(100);
        assertThat(disk.count(Operation.READ) - reads).isEqualTo(2);
    }

    @Test
    void blocksMayStraddleTheBuffersOfARun() throws IOException {
        String text = "0123456789".repeat(600);
        ByteBuf data = Unpooled.wrappedBuffer(
                Shelf.run(text.substring(0, 1234)).data(),
                Shelf.run(text.substring(1234)).data());
        tape.write(0, List.of(Run.blocks(data, 3000), Run.blocks(data, 1500)));
        assertThat(String.join("", Shelf.contents(tape))).isEqualTo(text + text);
        assertThat(tape.end().objects()).isEqualTo(6);
    }

    @Test
    void aFullDiskKeepsEverythingEarlierAndCanBeOverwritten() throws IOException {
        Shelf.write(tape, 0, "a", FILEMARK, "b");
        disk.setCapacity(disk.usedBytes() + 100);
        assertThatThrownBy(() -> Shelf.write(tape, 3, "fits", "x".repeat(100))).hasMessage("No space left on device");
        assertThat(Shelf.contents(tape)).containsExactly("a", FILEMARK, "b");
        disk.setCapacity(disk.usedBytes());
        disk.powerCycle();
        assertThat(shelf.contents()).containsExactly("a", FILEMARK, "b");
        assertThat(shelf.holding("new").contents()).containsExactly("new");
    }

    @Test
    void aCrashedCartridgeLoadsFromADiskThatTakesNoWrites() throws IOException {
        Shelf.write(tape, 0, "synced");
        tape.sync();
        Shelf.write(tape, 1, "tail");
        disk.restartProcess();
        disk.setFailing(Operation.WRITE);
        assertThat(shelf.contents()).containsExactly("synced");
    }
}
