#include "file_fixture.hpp"

namespace ndevm::formats {
namespace {

using testing::HasSubstr;

class BoxTables : public FileTest {
 protected:
  /// The one warning with which `text` gives `expected`; empty if there is none.
  std::string warning_of(const std::string& text, const Shape& expected) {
    warnings.clear();
    EXPECT_TRUE(load("b.csv", text).shape == expected) << text;
    EXPECT_LE(warnings.size(), 1) << text;
    return warnings.empty() ? "" : warnings[0];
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
           "#,xmin,ymin,xmax,ymax\n1,1,2,5,8",
           "x min,x max,y min,y max, \n1,5,2,8,7\nx min,x max,y min,y max, \n",
           "cx,cy,w,h,angle\n3,5,4,6,0.0",
           "BX,BY,Width,Height,Major,Minor,Angle,FeretAngle\n1,2,4,6,7,3,30,40",
       }) {
    EXPECT_EQ(warning_of(text, flat), "");
  }
  for (const char* text : {
           "label,bbox-0,bbox-1,bbox-2,bbox-3,bbox-4,bbox-5\n1,1,2,3,5,8,11",
           "x,y,z,length,width,height\n1,2,3,4,6,8",
           "x,y,z,width,height,depth\n1,2,3,4,6,8",
           "Min,Max,X,Y,Z,Mean,BX,BY,BZ,B-width,B-height,B-depth\n0,9,3,4,5,4,1,2,3,4,6,8",
           "center_x,center_y,center_z,size_x,size_y,size_z\n3,5,7,4,6,8",
           "left,top,front,right,bottom,back\n1,2,3,5,8,11",
       }) {
    EXPECT_EQ(warning_of(text, solid), "");
  }
  EXPECT_EQ(warning_of("start,length\n3,4", shape_of(1, {{{3}, {7}}})), "");
}

TEST_F(BoxTables, AnyOtherReadingComesWithItsFlags) {
  for (const auto& [text, message] : std::vector<std::pair<const char*, const char*>>{
           {"p,q,r,s\n1,2,5,8", "--columns 'p,q,r,s' --boxes corners: the header does not name"},
           {"bbox_0,bbox_1,bbox_2,bbox_3\n1,2,5,8", "may be sizes"},
           {"xmin,ymin,xmax,ymax,min_heat,max_heat\n1,2,5,8,3,4", "min_heat and max_heat could be"},
           {"t_start,f_low,t_end,f_high\n1,2,5,8", "f_low and f_high may not be an axis"},
           {"minr,minc,maxr,maxc,min_intensity,max_intensity\n1,2,5,8,3,9", "like statistics"},
           {"cx,cy,w,h,angle\n3,5,4,6,30", "angle may turn the boxes"},
           {"xtl,ytl,xbr,ybr,rotation\n1,2,5,8,-0.5", "rotation may turn the boxes"},
           {"x (px),y (px),width (mm),height (mm)\n1,2,4,6", "different units"},
           {"xmin_mm,ymin_mm,xmax_mm,ymax_cm\n1,2,5,8", "ymin_mm and ymax_cm have different units"},
           {"Vol (pix),Xmin (pix),Ymin (pix),Xmax (pix),Ymax (pix)\n20,1,2,4,7", "1 was added"},
           {"x,y,z,w,h\n1,2,3,4,6", "z has no partner"},
           {"centroid_x,centroid_y,width,height\n3,5,4,6", "--boxes centre: a centroid"},
           {"x0,y0,x1,y1,roi_x,roi_y,roi_w,roi_h\n1,2,5,8,0,0,9,9",
            "also be --columns 'roi_x,roi_y"},
           {"level,left,top,width,height,text\n1,1,2,4,6,\n5,2,3,1,1,word", "several levels"},
           {"Size in pixels,xmin,ymin,xmax,ymax\n20,1,2,4,7", "1 was added"}}) {
    EXPECT_THAT(warning_of(text, flat), HasSubstr(message));
  }
  EXPECT_THAT(warning_of("x0,x1,y0,y1,start_time,end_time\n1,5,2,8,3,11", solid),
              HasSubstr("may not be an axis"));
  EXPECT_THAT(warning_of("x,y,w,h\n0.1,0.2,0.4,0.6", flat), HasSubstr("YOLO"));
  EXPECT_THAT(warning_of("area,feret_min,feret_max\n9,3,7", shape_of(1, {{{3}, {7}}})),
              HasSubstr("no axis of space"));
  EXPECT_THAT(warning_of("0,1,2,3\n1,2,5,8", shape_of(2, {{{0, 1}, {2, 3}}, {{1, 2}, {5, 8}}})),
              HasSubstr("row 1: read as a box, though it may number the columns"));
}

TEST_F(BoxTables, AHeaderWithoutABestReadingIsRefused) {
  for (const auto& [text, message] : std::vector<std::pair<const char*, const char*>>{
           {"a_x0,a_y0,a_x1,a_y1,p_x0,p_y0,p_x1,p_y1\n0,0,1,1,0,0,2,2", "more than one box"},
           {"x1,y1,x2,y2,x3,y3,x4,y4\n0,0,2,0,2,2,0,2", "more than two corners"},
           {"label,area,intensity_min,intensity_max\n1,20,3,9", "look like statistics"},
           {" ,Area,Mean,Min,Max\n1,20,5,3,9", "look like statistics"},
           {"label,area,centroid-0,centroid-1,perimeter\n1,2,3,4,5", "no size"},
           {"bbox-0,bbox-1,bbox-3\n0,0,1", "not two whole corners"},
           {"image_id,category_id,bbox\n1,2,\"[0, 0, 4, 4]\"", "holds a list"},
           {"3 0.5 0.5 0.2 0.2\n3 0.1 0.1 0.1 0.1", "--columns 2,3,4,5 --boxes centre"},
           {"5,5,2,2", "reversed"}}) {
    EXPECT_THAT(refusal("b.csv", text), testing::AllOf(HasSubstr(message), HasSubstr("--columns")));
  }
}

TEST_F(BoxTables, FlagsSettleTheReading) {
  options.columns = {"q", "1", "S", "r"};
  EXPECT_EQ(warning_of("p,q,r,s,xmin\n2,1,8,5,0", flat), "");
  options.boxes = BoxConvention::size;
  EXPECT_EQ(warning_of("p,q,r,s\n2,1,6,4", flat), "");
  options.columns = {"p", "q", "r"};
  EXPECT_THAT(refusal("b.csv", "p,q,r,s\n2,1,6,4"), HasSubstr("each axis needs two"));
  options.columns = {"p", "1"};
  EXPECT_THAT(refusal("b.csv", "p,q,r,s\n2,1,6,4"), HasSubstr("names p twice"));
  options.columns = {};
  options.boxes = BoxConvention::centre;
  EXPECT_EQ(warning_of("x,y,w,h\n3,5,4,6", flat), "");
  EXPECT_EQ(warning_of("7 0.3 0.5 0.4 0.6", flat), "");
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
    EXPECT_THAT(warning_of(text, row_of_three), HasSubstr("read as a row"));
  }
  for (const char* text : {"0,0,1,1\n#9,9,10,10\n2,0,3,1\n4,0,5,1\n",
                           "a,0,0,1,1\n# b,9,9,10,10\nc,2,0,3,1\nd,4,0,5,1\n"}) {
    EXPECT_THAT(warning_of(text, row_of_three), HasSubstr("row 2: left out as a comment"));
  }
  for (const char* text : {"0\t0\t1\t1\t\"Come\n2\t0\t3\t1\tover\n4\t0\t5\t1\there,\"\n",
                           "\"Come,0,0,1,1\nover,2,0,3,1\nhere\",4,0,5,1\n",
                           "0\t0\t1\t1\t\"\n2\t0\t3\t1\t\"\n4\t0\t5\t1\t\"\n",
                           "0,0,1,1,\"[[0 0]\n [0 1]]\"\n# 2 more, of 3\n2,0,3,1,a\n4,0,5,1,b\n"}) {
    EXPECT_EQ(warning_of(text, row_of_three), "");
  }
}

TEST_F(BoxTables, FloatsInFullAreShortenedOnlyIfTheyMustBe) {
  const Shape tenths = shape_of(1, {{{1}, {2500}}});
  EXPECT_EQ(warning_of("1.000000000000000056e-01 2.500000000000000000e+02", tenths), "");
  EXPECT_EQ(warning_of("1.000000014901161194e-01 2.500000000000000000e+02", tenths), "");
  EXPECT_EQ(warning_of("0.10000000000000001,250", tenths), "");
  EXPECT_EQ(load("b.csv", "0,1.000000000000000056e-01").units.decimals, 19);
  EXPECT_THAT(refusal("b.csv", "1.000000000000000001e-01,250"), HasSubstr("--decimals"));
}

}  // namespace
}  // namespace ndevm::formats
