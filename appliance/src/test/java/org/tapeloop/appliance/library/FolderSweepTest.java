package org.tapeloop.appliance.library;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.tapeloop.appliance.state.DataFolder;
import org.tapeloop.appliance.state.StoredLibrary;
import org.tapeloop.changer.element.Element;
import org.tapeloop.transport.PortThread;

class FolderSweepTest {
    private static final String LABEL = "TL0002L4";

    @Test
    void aCartridgeLeavesItsCellWhileItsFolderStaysAway(@TempDir Path data) throws Exception {
        try (DataFolder folder = DataFolder.open(data, () -> {});
                PortThread thread = new PortThread("test")) {
            StoredLibrary stored = new LibraryRequest(null, Map.of(), null, List.of(), 3, null)
                    .findOrCreate(folder, thread.allocator());
            try (WorkerThreads workers = new WorkerThreads(thread);
                    Library library = new Library(
                            stored,
                            folder,
                            thread,
                            workers,
                            Library.builder(stored, folder, thread, workers).buildDevices())) {
                FolderSweep sweep = new FolderSweep(folder, library);
                library.start();
                Path home = folder.cartridgesPath().resolve(LABEL);
                Files.move(home, data.resolve("away"));
                sweep.run();
                assertThat(library.placement(LABEL).orElseThrow().place()).isEqualTo(Element.cell(1));
                sweep.run();
                assertThat(library.placement(LABEL).orElseThrow().place()).isEqualTo(Element.SHELF);

                Files.move(data.resolve("away"), home);
                sweep.run();
                assertThat(library.placement(LABEL).orElseThrow().place()).isEqualTo(Element.cell(1));
            }
        }
    }
}
