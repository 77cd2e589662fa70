package org.tapeloop.lab.trace;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.tapeloop.changer.ChangerModel;
import org.tapeloop.changer.catalog.ChangerModels;
import org.tapeloop.changer.plan.ChangerPlan;
import org.tapeloop.scsi.sense.AdditionalSense;
import org.tapeloop.scsi.sense.SenseText;
import org.tapeloop.tape.catalog.DriveModels;

/** The additional sense codes that our models add to the common ones, so that {@link SenseText} can name them. */
public final class SenseCodes {
    /** Those that mean the same from any device. */
    public static final List<AdditionalSense> STANDARD = Stream.concat(
                    DriveModels.ALL.stream().flatMap(model -> model.family().senseCodes().stream()),
                    ChangerModels.all().stream().flatMap(model -> model.senseCodes().stream()))
            .filter(code -> !SenseText.isVendorSpecific(code.code()))
            .distinct()
            .toList();

    private SenseCodes() {}

    /** Those of the model that a device says it is, and then the standard ones. It is too slow to ask before an error. */
    public static List<AdditionalSense> of(boolean isChanger, String vendor, String product) {
        List<String> name = nameOf(vendor, product);
        Stream<AdditionalSense> own = isChanger
                ? ChangerModels.all().stream()
                        .filter(model ->
                                variants(model).anyMatch(plan -> name.equals(nameOf(plan.vendor(), plan.product()))))
                        .flatMap(model -> model.senseCodes().stream())
                : DriveModels.ALL.stream()
                        .filter(model -> name.equals(nameOf(model.vendor(), model.product())))
                        .flatMap(model -> model.family().senseCodes().stream());
        return Stream.concat(own, STANDARD.stream()).toList();
    }

    private static List<String> nameOf(String vendor, String product) {
        return List.of(vendor.strip(), product.strip());
    }

    /** The model's changers with each value of each option in turn, since an option may change what they call themselves. */
    private static Stream<ChangerPlan> variants(ChangerModel model) {
        return model.options().stream()
                .flatMap(option -> option.values().stream().map(value -> Map.of(option.name(), value)))
                .flatMap(setting -> Stream.of(1, 2).flatMap(drives -> changers(model, drives, setting)));
    }

    private static Stream<ChangerPlan> changers(ChangerModel model, int drives, Map<String, String> setting) {
        try {
            return model.blueprint(drives, model.defaults().with(setting)).changers().stream();
        } catch (IllegalArgumentException noSuchLibrary) {
            return Stream.empty();
        }
    }
}
