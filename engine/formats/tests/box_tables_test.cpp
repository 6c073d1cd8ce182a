#include "file_fixture.hpp"

namespace ndevm::formats {
namespace {

using testing::HasSubstr;

class BoxTables : public FileTest {
 protected:
  void expect_read(const std::string& text, const Shape& expected) {
    EXPECT_TRUE(load("b.csv", text).shape == expected) << text;
    EXPECT_THAT(warnings, testing::IsEmpty()) << text;
  }

  const Shape flat = shape_of(2, {{{1, 2}, {5, 8}}});
  const Shape solid = shape_of(3, {{{1, 2, 3}, {5, 8, 11}}});
  const Shape row_of_three = shape_of(2, {{{0, 0}, {1, 1}}, {{2, 0}, {3, 1}}, {{4, 0}, {5, 1}}});
};

TEST_F(BoxTables, AHeaderWithOneReadingIsReadInSilence) {
  for (const char* text : {
           ("label,area,bbox-0,bbox-1,bbox-2,bbox-3,centroid-0,centroid-1,intensity_min-0,"
            "intensity_max-0,moments-0-0,area_bbox\n1,20,1,2,5,8,3,4,20,200,20,24"),
           ("object_id,Minimum intensity,Maximum intensity,Center of the object_0,Center of the "
            "object_1,"
            "Bounding Box Maximum_0,Bounding Box Maximum_1,Bounding Box Minimum_0,Bounding Box "
            "Minimum_1\n"
            "0,20,200,3,4,5,8,1,2"),
           (" ,Area,Mean,Min,Max,X,Y,XM,YM,BX,BY,Width,Height,FeretX,FeretY,MinFeret,Slice,MinThr,"
            "MaxThr\n"
            "1,20,90,10,200,3,4,3,4,1,2,4,6,1,2,4,1,0,255"),
           "label,xmin,ymin,xmax,ymax,min_intensity,max_intensity\n1,1,2,5,8,20,200",
           "xmin,ymin,xmax,ymax,min_heat,mean_heat,max_heat\n1,2,5,8,20,30,200",
           "file,width,height,depth,class,XMin,YMin,XMax,YMax\na.png,640,480,3,cat,1,2,5,8",
           ("image_id,bbox_x,bbox_y,bbox_width,bbox_height,image_width,image_height\n7,1,2,4,6,640,"
            "480"),
           "bboxXmin,bboxYmin,bboxXmax,bboxYmax\n1,2,5,8",
           "box_x1,box_x2,box_y1,box_y2\n1,5,2,8",
           "x,y,box_w,box_h\n1,2,4,6",
           "face_x,face_y,face_width,face_height\n1,2,4,6",
           "class,x_center,y_center,width,height\n0,3,5,4,6",
           "cx,cy,w,h\n3,5,4,6",
           "xc,yc,dx,dy\n3,5,4,6",
           "x,y,w,h,area,cx,cy\n1,2,4,6,20,3.1,4.9",
           "xtl,ytl,xbr,ybr\n1,2,5,8",
           "upper_left_x,upper_left_y,lower_right_x,lower_right_y\n1,2,5,8",
           "r_min,theta_min,r_max,theta_max\n1,2,5,8",
           "```\nr0,c0,r1,c1\n1,2,5,8\n```",
           "minr,minc,maxr,maxc\n1,2,5,8",
           "min_longitude,max_longitude,min_latitude,max_latitude\n1,5,2,8",
           "price_from,price_to,age_from,age_to\n1,5,2,8",
           "component,content,lo1,hi1,centroid1,lo2,hi2,centroid2\n1,24,1,5,3,2,8,5",
           "pos_x,pos_y,size_x,size_y\n1,2,4,6",
           "x (mm),y (mm),width (mm),height (mm),length\n1,2,4,6,99",
           "Vol (pix),Xmin (pix),Ymin (pix),Xmax (pix),Ymax (pix)\n20,1,2,4,7",
           "bbox-0,bbox-1,bbox-2,bbox-3,slice\n1,2,5,4,(slice(1))\n1,4,5,8,(slice(2))",
           "# boxes of the plan\n1,2,5,8",
           "left,top,width,height,click_x,click_y\n1,2,4,6,3,3",
           "name       x min   y min   x max   y max\nmain door      1       2       5       8",
           "#,xmin,ymin,xmax,ymax\n1,1,2,5,8",
           "x min,x max,y min,y max, \n1,5,2,8,7\nx min,x max,y min,y max, \n",
           "cx,cy,w,h,angle\n3,5,4,6,0.0",
           "BX,BY,Width,Height,Major,Minor,Angle,FeretAngle\n1,2,4,6,7,3,30,40",
       }) {
    expect_read(text, flat);
  }
  for (const char* text : {
           "label,bbox-0,bbox-1,bbox-2,bbox-3,bbox-4,bbox-5\n1,1,2,3,5,8,11",
           "x,y,z,length,width,height\n1,2,3,4,6,8",
           "x,y,z,width,height,depth\n1,2,3,4,6,8",
           "Min,Max,X,Y,Z,Mean,BX,BY,BZ,B-width,B-height,B-depth\n0,9,3,4,5,4,1,2,3,4,6,8",
           "center_x,center_y,center_z,size_x,size_y,size_z\n3,5,7,4,6,8",
           "left,top,front,right,bottom,back\n1,2,3,5,8,11",
       }) {
    expect_read(text, solid);
  }
  expect_read("start,length\n3,4", shape_of(1, {{{3}, {7}}}));
}

TEST_F(BoxTables, AHeaderWithoutOneReadingIsRefused) {
  for (const auto& [text, message] : std::vector<std::pair<const char*, const char*>>{
           {"p,q,r,s\n1,2,5,8", "does not name a box"},
           {"xmin,ymin,xmax,ymax,min_heat,max_heat\n1,2,5,8,3,4", "min_heat and max_heat may"},
           {"t_start,f_low,t_end,f_high\n1,2,5,8", "f_low and f_high may"},
           {"area,feret_min,feret_max\n9,3,7", "no axis of space"},
           {"cx,cy,w,h,angle\n3,5,4,6,30", "angle may turn the boxes"},
           {"x (px),y (px),width (mm),height (mm)\n1,2,4,6", "are in px and mm"},
           {"x,y,w,h\nmm,mm,cm,cm\n1,2,4,6", "are in mm and cm"},
           {"x,y,z,w,h\n1,2,3,4,6", "z has no partner"},
           {"x0,y0,x1,y1,roi_x,roi_y,roi_w,roi_h\n1,2,5,8,0,0,9,9", "more than one box"},
           {"1,0,0,1,1\n2,2,0,3,1", "5 columns of numbers"},
           {"name x0 x1 y0 y1\nmain door 1 5 6 8", "does not fit the 6 columns"},
           {"a_x0,a_y0,a_x1,a_y1,p_x0,p_y0,p_x1,p_y1\n0,0,1,1,0,0,2,2", "more than one box"},
           {"x1,y1,x2,y2,x3,y3,x4,y4\n0,0,2,0,2,2,0,2", "more than two corners"},
           {"label,area,intensity_min,intensity_max\n1,20,3,9", "look like statistics"},
           {" ,Area,Mean,Min,Max\n1,20,5,3,9", "look like statistics"},
           {"label,area,centroid-0,centroid-1,perimeter\n1,2,3,4,5", "does not name a box"},
           {"bbox-0,bbox-1,bbox-3\n0,0,1", "not two whole corners"},
           {"image_id,category_id,bbox\n1,2,\"[0, 0, 4, 4]\"", "does not name a box"},
           {"3 0.5 0.5 0.2 0.2\n3 0.1 0.1 0.1 0.1", "--columns 2,3,4,5 --boxes centre"},
           {"5,5,2,2", "reversed"}}) {
    EXPECT_THAT(refusal("b.csv", text), testing::AllOf(HasSubstr(message), HasSubstr("--columns")));
  }
}

TEST_F(BoxTables, FlagsSettleTheReading) {
  options.columns = {"q", "1", "S", "r"};
  expect_read("p,q,r,s,xmin\n2,1,8,5,0", flat);
  options.boxes = BoxConvention::size;
  expect_read("p,q,r,s\n2,1,6,4", flat);
  options.columns = {"p", "q", "r"};
  EXPECT_THAT(refusal("b.csv", "p,q,r,s\n2,1,6,4"), HasSubstr("each axis needs two"));
  options.columns = {"p", "1"};
  EXPECT_THAT(refusal("b.csv", "p,q,r,s\n2,1,6,4"), HasSubstr("names p twice"));
  options.columns = {};
  options.boxes = BoxConvention::centre;
  expect_read("x,y,w,h\n3,5,4,6", flat);
  expect_read("7 0.3 0.5 0.4 0.6", flat);
}

TEST_F(BoxTables, AnOpenQuestionIsRefusedWithTheFlagThatSettlesIt) {
  using enum BoxConvention;
  for (const auto& [text, flag, settled] :
       std::vector<std::tuple<const char*, const char*, ReadOptions>>{
           {"bbox_0,bbox_1,bbox_2,bbox_3\n1,2,4,6", "--boxes", {.boxes = size}},
           {"centroid_x,centroid_y,width,height\n3,5,4,6", "--boxes", {.boxes = centre}},
           {"x,y,w,h\n0.1,0.2,0.4,0.6", "--boxes", {.boxes = size}},
           {"0 0.3 0.5 0.4 0.6 0.9", "--boxes", {.boxes = centre}},
           {"xmin,ymin,xmax,ymax,area\n1,2,4,7,24", "--boxes", {.boxes = inclusive}},
           {"0,1,2,3\n1,2,5,8", "--header", {.header = true}},
           {"level,left,top,width,height,text\n1,0,0,9,9,\n5,1,2,4,6,a",
            "--where",
            {.where = {"level=5"}}},
           {"a.jpg,1,2,5,8\nb.jpg,0,0,9,9", "--where", {.where = {"1=a.jpg"}}},
           {"ImageID,x0,y0,x1,y1\n1,1,2,5,4\n2,1,4,5,8", "--all-rows", {.all_rows = true}}}) {
    options = {};
    EXPECT_THAT(refusal("b.csv", text), HasSubstr(flag));
    options = settled;
    expect_read(text, flat);
  }
  options = {.header = false};
  expect_read("0,1,2,3\n0,1,1,2", shape_of(2, {{{0, 1}, {2, 3}}}));
}

TEST_F(BoxTables, AFlagThatCannotActIsRefused) {
  options = {.boxes = BoxConvention::inclusive};
  EXPECT_THAT(refusal("b.csv", "x,y,w,h\n1,2,4,6"), HasSubstr("names sizes"));
  EXPECT_THAT(refusal("b.csv", "0,0.5"), HasSubstr("not whole"));
  options = {.where = {"id=3"}};
  EXPECT_THAT(refusal("b.csv", "id,x0,x1\n1,2,4"), HasSubstr("leaves no row"));
}

TEST_F(BoxTables, RowsAndColumnsAreTheAxesOfAnArray) {
  for (const std::string names : {"bbox-0,bbox-1,bbox-2,bbox-3", "min_row,min_col,max_row,max_col",
                                  "minr,minc,maxr,maxc", "r0,c0,r1,c1"}) {
    EXPECT_EQ(load("b.csv", names + "\n1,2,5,8").units.axis_order, AxisOrder::array) << names;
  }
  EXPECT_EQ(load("b.csv", "y0,x0,y1,x1\n1,2,5,8").units.axis_order, AxisOrder::plain);
  const std::string regions = "bbox-0,bbox-1,bbox-2,bbox-3\n1,2,5,8";
  options.columns = {"bbox-0", "bbox-1", "bbox-2", "bbox-3"};
  EXPECT_EQ(load("b.csv", regions).units.axis_order, AxisOrder::array);
  options.columns = {"bbox-1", "bbox-0", "bbox-3", "bbox-2"};
  EXPECT_EQ(load("b.csv", regions).units.axis_order, AxisOrder::plain);
}

TEST_F(BoxTables, RowsOfSeveralPackedScansNeedAFlag) {
  EXPECT_THAT(refusal("b.csv", "source,x0,x1\na.nii.gz,0,1\nb.nii.gz,2,3"), HasSubstr("--where"));
}

TEST_F(BoxTables, HalfOfAnOddSizeIsExact) {
  const ShapeFile file = load("b.csv", "cx,cy,w,h\n0,5,3,2\n");
  EXPECT_TRUE(file.shape == shape_of(2, {{{-15, 40}, {15, 60}}}));
  EXPECT_EQ(file.units.decimals, 1);
  EXPECT_THAT(refusal("b.csv", "cx,w\n9223372036854775807,2\n"), HasSubstr("does not fit"));
}

TEST_F(BoxTables, NoRowIsLostInSilence) {
  for (const char* text : {"id,x0,y0,x1,y1\nA,0,0,1,1\n#2,2,0,3,1\nC,4,0,5,1\n",
                           "id,x0,y0,x1,y1\n#1,0,0,1,1\nB,2,0,3,1\nC,4,0,5,1\n",
                           "id;x0;y0;x1;y1\n#1;0;0;1;1\n#2;2;0;3;1\n#3;4;0;5;1\n",
                           "#f00 0 0 1 1\n#0f0 2 0 3 1\n#00f 4 0 5 1\n"}) {
    expect_read(text, row_of_three);
  }
  for (const char* text : {"0,0,1,1\n#9,9,10,10\n2,0,3,1\n4,0,5,1\n",
                           "a,0,0,1,1\n# b,9,9,10,10\nc,2,0,3,1\nd,4,0,5,1\n"}) {
    expect_read(text, row_of_three);
  }
  EXPECT_THAT(refusal("b.csv", "a,0,0,1,1\n#b,9,9,10,10"), HasSubstr("a row or a comment"));
  EXPECT_THAT(refusal("b.csv", "a,1,1,2,2\nTotal,7,7,9,9"), HasSubstr("adds up no column"));
  for (const char* text : {"0\t0\t1\t1\t\"Come\n2\t0\t3\t1\tover\n4\t0\t5\t1\there,\"\n",
                           "\"Come,0,0,1,1\nover,2,0,3,1\nhere\",4,0,5,1\n",
                           "0\t0\t1\t1\t\"\n2\t0\t3\t1\t\"\n4\t0\t5\t1\t\"\n",
                           "0,0,1,1,\"[[0 0]\n [0 1]]\"\n# 2 more, of 3\n2,0,3,1,a\n4,0,5,1,b\n"}) {
    expect_read(text, row_of_three);
  }
}

TEST_F(BoxTables, FloatsInFullAreShortenedOnlyIfTheyMustBe) {
  const Shape tenths = shape_of(1, {{{1}, {2500}}});
  expect_read("1.000000000000000056e-01 2.500000000000000000e+02", tenths);
  expect_read("1.000000014901161194e-01 2.500000000000000000e+02", tenths);
  expect_read("0.10000000000000001,250", tenths);
  EXPECT_EQ(load("b.csv", "0,1.000000000000000056e-01").units.decimals, 19);
}

TEST_F(BoxTables, DoublesAreRoundedToThePlacesThatFit) {
  const Shape third = shape_of(1, {{{3333333333333}, {1000000000000000000}}});
  expect_read("3.333333333333333148e-01,1e5", third);
  EXPECT_TRUE(load("s.json", R"({"boxes": [[[0.3333333333333333], [1e5]]]})").shape == third);
  EXPECT_EQ(load("b.csv", "x,w\n900000,100000\n0.3333333333333333,1").units.decimals, 11);
  // Only the coordinates of one axis can merge.
  EXPECT_NO_THROW(load("b.csv", "0.3,0.30000000000000004,500,500"));
  EXPECT_THAT(refusal("b.csv", "0,0.3\n0.30000000000000004,500"), HasSubstr("are the same"));
  EXPECT_THAT(refusal("b.csv", "x,w\n500,1.2345678901234567e-30"), HasSubstr("are the same"));
  EXPECT_THAT(refusal("b.csv", "0.5,9000000000000000000"), HasSubstr("--decimals"));
}

}  // namespace
}  // namespace ndevm::formats
