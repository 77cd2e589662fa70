package org.tapeloop.appliance.cartridge;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.netty.buffer.UnpooledByteBufAllocator;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.tapeloop.appliance.cartridge.Cartridges.Blank;
import org.tapeloop.appliance.cartridge.Cartridges.Cursor;
import org.tapeloop.appliance.state.DataFolder;
import org.tapeloop.tape.cartridge.Cartridge;
import org.tapeloop.tape.cartridge.CartridgeSpec;
import org.tapeloop.tape.cartridge.CartridgeStore;
import org.tapeloop.tape.cartridge.Run;
import org.tapeloop.tape.disk.SimulatedDisk;

/** What only a caller of the API can get wrong, and what a drive sees of the work. */
class CartridgeServiceTest {
    private static final Blank BLANK = new Blank("X", null, 1000L);
    private static final String LABEL = "TL0001L4";

    @Test
    void aBadStreamEndsItsImport(@TempDir Path data) throws IOException {
        try (DataFolder folder = DataFolder.open(data, () -> {});
                CartridgeService service = CartridgeService.stopped(folder)) {
            List<String> ids = new ArrayList<>();
            for (int count = 0; count < 4; count++) {
                ids.add(service.beginImport(BLANK).id());
            }
            assertThatThrownBy(() -> service.beginImport(BLANK)).hasMessage("4 imports are in progress already");
            assertThatThrownBy(() -> service.append(ids.get(0), new byte[] {1, 0, 0, 0}))
                    .hasMessage("no record has 16777216 bytes");
            assertThatThrownBy(() -> service.finishImport(ids.get(0))).hasMessageContaining("no such import");
            assertThatThrownBy(() -> service.append(ids.get(1), new byte[400])).hasMessageContaining("do not fit");
            service.append(ids.get(2), new byte[] {0, 0, 0, 2, 1});
            assertThatThrownBy(() -> service.finishImport(ids.get(2))).hasMessage("the stream ends inside a record");
        }
        assertThat(data.resolve("scratch")).doesNotExist();
        assertThat(data.resolve("cartridges/X")).doesNotExist();
    }

    @Test
    void aReaderIsToldOfAWriteBetweenTwoSteps(@TempDir Path data) throws IOException {
        try (DataFolder folder = DataFolder.open(data, () -> {});
                CartridgeService service = CartridgeService.stopped(folder)) {
            Cursor start = new Cursor(LABEL, service.show(LABEL).revision(), 0, 0);
            assertThat(service.read(start)).isEmpty();
            try (Cartridge cartridge =
                    folder.cartridges(UnpooledByteBufAllocator.DEFAULT).open(LABEL)) {
                cartridge.partition(0).write(0, List.of(Run.filemarks(1)));
            }
            assertThatThrownBy(() -> service.read(start)).hasMessageContaining("written to meanwhile");
        }
    }

    @Test
    void aLoadWaitsForABorrowedCartridge() throws Exception {
        CartridgeStore store =
                new CartridgeStore(new SimulatedDisk(1), UnpooledByteBufAllocator.DEFAULT, new Random(1));
        store.createMissing(List.of(new CartridgeSpec(LABEL, "LTO-4", 1000)));
        FutureTask<Cartridge> load = new FutureTask<>(() -> store.open(LABEL));
        Thread drive = new Thread(load);
        store.borrow(LABEL, cartridge -> {
            drive.start();
            while (drive.isAlive() && drive.getState() != Thread.State.WAITING) {
                Thread.onSpinWait();
            }
            cartridge.setWriteProtected(true);
            return true;
        });
        try (Cartridge loaded = load.get()) {
            assertThat(loaded.isWriteProtected()).isTrue();
        }
    }
}
