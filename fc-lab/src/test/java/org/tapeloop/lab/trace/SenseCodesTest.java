package org.tapeloop.lab.trace;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.tapeloop.changer.ChangerModel;
import org.tapeloop.changer.catalog.ChangerModels;
import org.tapeloop.changer.plan.ChangerPlan;
import org.tapeloop.changer.plan.ModelOption;
import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.scsi.sense.SenseText;

class SenseCodesTest {
    @ParameterizedTest
    @CsvSource({
        "8, STK, L700, 40 01, general hardware error (4/40/01)",
        "8, IBM, ULT3582-TL, 40 01, cartridge in gripper (4/40/01)",
        "8, OTHER, ROBOT, 40 01, vendor-specific code (4/40/01)",
        "8, OTHER, ROBOT, 3B 90, vendor-specific code (4/3B/90)",
        "1, OTHER, DRIVE, 74 03, incorrect data encryption key (4/74/03)"
    })
    void aCodeIsNamedAsItsDeviceMeansIt(int type, String vendor, String product, String code, String words) {
        assertThat(SenseText.describe(
                        Bytes.hex("70 00 04 00000000 06 00000000 " + code), SenseCodes.of(type == 8, vendor, product)))
                .isEqualTo("HARDWARE ERROR, " + words);
    }

    @Test
    void everyModelIsKnownWhateverItsOptions() {
        for (ChangerModel model : ChangerModels.all()) {
            Set<String> seen = new HashSet<>();
            for (ModelOption option : model.options()) {
                for (String value : option.values()) {
                    ChangerPlan plan;
                    try {
                        plan = model.blueprint(2, model.defaults().with(Map.of(option.name(), value)))
                                .changers()
                                .get(0);
                    } catch (IllegalArgumentException needsAnotherOption) {
                        continue;
                    }
                    if (!seen.add(plan.vendor() + plan.product())) {
                        continue;
                    }
                    assertThat(SenseCodes.of(true, plan.vendor(), plan.product()))
                            .as("%s %s", plan.vendor(), plan.product())
                            .containsAll(model.senseCodes());
                }
            }
        }
    }
}
