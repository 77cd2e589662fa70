package org.tapeloop.tools.host;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.tapeloop.appliance.Topology;

class MixedMediaTest {
    @Test
    void aCartridgeGoesToTheFirstEmptyDriveThatTakesIt(@TempDir Path folder) throws Exception {
        Path file = Lab.randomFile(folder.resolve("file"), 1000);
        try (Lab lab = new Lab(Lab.library(folder.resolve("data"), Topology.FABRIC)
                .model("scalar-1000")
                .cartridges(4)
                .driveModel("dlt7000,8490"))) {
            assertThat(lab.json("write --cartridge TL0002", file).get("drive").asInt())
                    .isEqualTo(1);
            lab.host("write --cartridge TL0004", file).failed(1, "MOVE MEDIUM failed", "3B/A0");
            assertThat(lab.json("write --cartridge TL0001", file).get("drive").asInt())
                    .isZero();
        }
    }
}
