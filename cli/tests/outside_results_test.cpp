// What an outside program writes is checked as a whole, for each operation and input form.
#include "outside_fixture.hpp"

namespace ndevm {

class OutsideResultTest : public OutsideProgramTest {
 protected:
  /// One sample, on a square at (10, 20) and a box at (12, 22) that is twice as high.
  Json sample_for(const std::string& operation, const std::string& form, const std::string& body) {
    write("shape.json",
          R"({"dimension": 2, "boxes": [[[10, 20], [11, 21]], [[12, 22], [13, 24]]]})");
    write_program(body);
    const Json algorithm = {{"operation", operation},
                            {"variant", "own"},
                            {"input", form},
                            {"command", {"bash", "program.sh"}}};
    write_spec(R"({"repetitions": 1, "algorithms": [)" + algorithm.dump() + R"(],
        "workloads": [{"name": "w", "generator": "files", "files": ["shape.json"]}]})");
    const int status = run("out", {"--fresh"}).status;
    Json sample = samples("out").at(0);
    EXPECT_EQ(status, sample["status"] == "ok" ? 0 : 1);
    return sample;
  }

  /// `right` must pass, and fail with `from` changed to `to`.
  void expect_checked(const std::string& operation, const std::string& form, std::string right,
                      const std::string& from, const std::string& to) {
    SCOPED_TRACE(operation + " " + to);
    write("result", right);
    const std::string body = R"(cp result "$output"; answer)";
    const Json good = sample_for(operation, form, body);
    EXPECT_EQ(good["status"], "ok") << good;
    EXPECT_FALSE(good.contains("checked"));
    write("result", right.replace(right.find(from), from.size(), to));
    EXPECT_EQ(sample_for(operation, form, body)["status"], "wrong");
  }

  static std::string npy(const std::string& type, const std::string& fortran,
                         const std::string& cells) {
    const std::string header =
        "{'descr': '" + type + "', 'fortran_order': " + fortran + ", 'shape': (3, 4), }\n";
    std::string bytes = std::string("\x93NUMPY\x01") + '\0' + char(header.size()) + '\0' + header;
    for (const char cell : cells) bytes.append(type.back() - '0', cell == '.' ? '\0' : cell);
    return bytes;
  }
};

TEST_F(OutsideResultTest, TheCommandsOwnFilesPassInEveryForm) {
  write_program(R"([[ $line =~ \"operation\":\"([a-z_]*) ]]
      case ${BASH_REMATCH[1]} in
        components | label_*) "$ndevm" components "$inputs" -o "$output" ;;
        boundary | decompose) "$ndevm" "${BASH_REMATCH[1]}" "$inputs" -o "$output" ;;
        whole_boundary) "$ndevm" boundary --all-orders "$inputs" -o "$output" ;;
        box_graph) "$ndevm" decompose "$inputs" -o "$output" ;;
        convert | union_boxes) "$ndevm" convert "$inputs" -o "$output" ;;
        measure | *content) "$ndevm" measure "$inputs" --json >"$output" ;;
        collide) "$ndevm" collide "${inputs[@]}" --json >"$output" ;;
        *) "$ndevm" boolean "${BASH_REMATCH[1]}" "${inputs[@]}" -o "$output" ;;
      esac >/dev/null
      answer)");
  write("a.json", R"({"dimension": 3, "boxes": [[[-5, 7, 2], [-2, 9, 3]], [[-3, 8, 2], [-1, 12, 6]],
                                                [[0, 7, 4], [1, 8, 5]]]})");
  write("b.json", R"({"dimension": 3, "boxes": [[[-4, 5, 1], [0, 10, 4]]]})");
  for (const char* form : {"mask", "vertices", "boxes"}) {
    Json changes = Json::parse(R"({"repetitions": 1, "workloads": [
        {"name": "files", "generator": "files", "files": ["a.json", "b.json"], "samples": 1},
        {"name": "grid", "generator": "noise", "dimension": 2, "extent": 7, "density": 0.2}]})");
    for (const char* operation :
         {"components", "label_runs", "label_grid", "label_boxes", "boundary", "whole_boundary",
          "decompose", "box_graph", "convert", "union_boxes", "measure", "content",
          "boundary_content", "collide", "union", "intersection", "difference", "xor"}) {
      changes["algorithms"].push_back({{"operation", operation},
                                       {"variant", "own"},
                                       {"input", form},
                                       {"command", {"bash", "program.sh"}}});
    }
    write_spec(changes.dump());
    const ProgramResult result = run(form);
    ASSERT_EQ(result.status, 0) << form << result.err;
    EXPECT_EQ(samples(form).size(), 36);
    for (const Json& sample : samples(form)) {
      EXPECT_EQ(sample["status"], "ok") << sample;
      EXPECT_FALSE(sample.contains("checked")) << sample;
    }
  }
}

TEST_F(OutsideResultTest, LabelsMayHaveAnyNumberingTypeAndOrder) {
  for (const char* operation : {"components", "label_runs", "label_grid", "label_boxes"}) {
    expect_checked(operation, "mask", npy("|u1", "False", "Z.........YY"), "YY", "YZ");
  }
  expect_checked("components", "mask", npy("|i1", "True", "\xff.......Y..Y"), "\xff", "Y");
  expect_checked("components", "mask", npy(">i8", "False", "Z.........YY"), "(3, 4)", "(4, 3)");
  expect_checked("components", "mask", npy("<u4", "False", "Z.........YY"), "u4", "f4");
  expect_checked("convert", "mask", npy("|b1", "False", "\1.........\1\1"), "\1\1", {"\1\0", 2});
}

TEST_F(OutsideResultTest, OneWrongNumberIsFound) {
  const std::string low = R"("vertices": [[0], [1]])";
  const std::string high = R"("vertices": [[2], [4]])";
  expect_checked("sections", "mask",
                 R"({"sections": [{"from": 0, "to": 1, )" + low +
                     R"(}, {"from": 1, "to": 2, "vertices": []}, {"from": 2, "to": 3, )" + high +
                     "}]}",
                 R"("to": 3)", R"("to": 4)");
  expect_checked("couplets", "mask",
                 R"({"couplets": [{"position": 0, )" + low + R"(}, {"position": 1, )" + low +
                     R"(}, {"position": 2, )" + high + R"(}, {"position": 3, )" + high + "}]}",
                 "[4]", "[5]");
  const std::string boxes = R"("boxes": [[[10, 20], [11, 21]], [[12, 22], [13, 24]]])";
  expect_checked("decompose", "vertices", "{" + boxes + "}", "[13, 24]]",
                 "[13, 23]], [[12, 23], [13, 24]]");
  expect_checked("union_boxes", "boxes", "{" + boxes + "}", "24", "24.5");
  expect_checked("box_graph", "boxes", "{" + boxes + R"(, "neighbours": [[], []]})", "[[], []]",
                 "[[1], [0]]");
  expect_checked("boundary", "mask",
                 R"({"vertices": [[0,0], [0,1], [1,0], [1,1], [2,2], [2,4], [3,2], [3,4]],
                     "elements": [[[7, 6], [0, 1], [2, 3], [4, 5]]]})",
                 "[0, 1], [2, 3]", "[0, 2], [1, 3]");
  expect_checked("measure", "vertices", R"({"content": "3", "boundary_content": 10})", "10", "11");
  expect_checked("collide", "vertices", R"({"pairs": []})", "[]}", "[");
}

TEST_F(OutsideResultTest, FactsAreCheckedWithOrWithoutAnOutput) {
  const std::string three = R"(answer '"facts": {"components": 3}')";
  EXPECT_THAT(sample_for("components", "mask", three)["message"],
              testing::HasSubstr("components is 3, not 2"));
  EXPECT_THAT(sample_for("components", "mask", label + three)["message"],
              testing::HasSubstr("its facts differ from its output"));
}

TEST_F(OutsideResultTest, AnEarlierCallsOutputIsNotChecked) {
  const std::string body = "if ((calls == 1)); then " + std::string(label) + "fi; answer";
  EXPECT_EQ(sample_for("components", "vertices", body)["checked"], "nothing");
}

TEST_F(OutsideResultTest, AWrongReferenceDoesNotPassItsBlameOn) {
  write_program(R"(echo "{\"components\": [$(cat "$inputs")]}" >"$output"; answer)");
  write_outside_spec(R"({"reference": true})");
  EXPECT_EQ(run("out").status, 1);
  for (const Json& sample : samples("out")) {
    EXPECT_EQ(sample["status"], sample["variant"] == "own" ? "wrong" : "ok");
  }
}

}  // namespace ndevm
